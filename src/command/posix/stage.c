#include "command/stage.h"

#include <dirent.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command/console.h"

#define HANDLER_STACK 131072

/* These change only while signals wait. */
Stage *stages;
static const char *made_folder;
static sigset_t usual_mask;

void
signals_hold(void)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &usual_mask);
}

void
signals_release(void)
{
	sigprocmask(SIG_SETMASK, &usual_mask, NULL);
}

static void
remove_stages(void)
{
	signals_hold();
	for (; stages; stages = stages->next)
	{
		/* It is kept open, since a signal's handler may not allocate. */
		rewinddir(stages->listing);
		for (const struct dirent *entry; (entry = readdir(stages->listing));)
			unlinkat(dirfd(stages->listing), entry->d_name, 0);
		rmdir(stages->path);
	}
	if (made_folder)
		rmdir(made_folder);
}

static void
end_by_signal(int number)
{
	remove_stages();
	if (number == SIGINT || number == SIGTERM || number == SIGHUP)
		_exit(128 + number);
	(void) signal(number, SIG_DFL);
	(void) raise(number);
}

static bool
ends_a_process(int number)
{
	return number != SIGCHLD && number != SIGCONT && number != SIGTSTP && number != SIGTTIN &&
		   number != SIGTTOU && number != SIGURG && number != SIGWINCH;
}

static void
watch_the_end(void)
{
	static char stack[HANDLER_STACK];
	static bool is_watched;
	struct sigaction action = {.sa_handler = end_by_signal, .sa_flags = SA_ONSTACK};
	struct sigaction before;

	if (is_watched)
		return;
	is_watched = true;
	sigfillset(&action.sa_mask);
	sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof(stack)}, NULL);
	for (int number = 1; number < NSIG; number++)
		if (ends_a_process(number) && sigaction(number, NULL, &before) == 0 && before.sa_handler == SIG_DFL)
			sigaction(number, &action, NULL);
	(void) atexit(remove_stages);
}

bool
stage_make_folder(const char *path)
{
	const char *copy = pool_string(&memory, path);

	watch_the_end();
	signals_hold();
	if (mkdir(path, 0777) == 0)
		made_folder = copy;
	signals_release();
	return made_folder == copy;
}

bool
stage_add(Stage *made)
{
	watch_the_end();
	signals_hold();
	if (mkdtemp(made->path) && !(made->listing = opendir(made->path)))
		rmdir(made->path);
	if (made->listing)
		stages = made;
	signals_release();
	return made->listing;
}
