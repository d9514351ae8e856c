#include "command/windows/wide.h"

#include "command/stage.h"

#include <direct.h>
#include <errno.h>

#include "command/console.h"
#include "command/system.h"

#define EXIT_INTERRUPTED 130

Stage *stages;
static const char *made_folder;

/* Windows tells of Ctrl-C on another thread. */
static CRITICAL_SECTION turn;

static void
remove_stages(void)
{
	signals_hold();
	for (; stages; stages = stages->next)
	{
		WIN32_FIND_DATAW entry;
		wchar_t path[MAX_WIDE + MAX_PATH];
		size_t length = wcslen(wide_of(stages->path, path));
		HANDLE search = FindFirstFileW(wcscat(path, L"/*"), &entry);

		for (bool has_entry = search != INVALID_HANDLE_VALUE; has_entry;
			 has_entry = FindNextFileW(search, &entry))
		{
			wcscpy(path + length + 1, entry.cFileName);
			DeleteFileW(path);
		}
		FindClose(search);
		RemoveDirectoryW(WIDE(stages->path));
	}
	if (made_folder)
		RemoveDirectoryW(WIDE(made_folder));
}

static BOOL WINAPI
end_by_event(DWORD event UNUSED)
{
	remove_stages();
	ExitProcess(EXIT_INTERRUPTED);
}

void
signals_hold(void)
{
	static bool is_watched;

	if (!is_watched)
	{
		is_watched = true;
		InitializeCriticalSection(&turn);
		SetConsoleCtrlHandler(end_by_event, TRUE);
		(void) atexit(remove_stages);
	}
	EnterCriticalSection(&turn);
}

void
signals_release(void)
{
	LeaveCriticalSection(&turn);
}

bool
stage_make_folder(const char *path)
{
	signals_hold();
	if (_wmkdir(WIDE(path)) == 0)
		made_folder = pool_string(&memory, path);
	signals_release();
	return made_folder;
}

bool
stage_add(Stage *made)
{
	char *ending = made->path + strlen(made->path) - strlen("XXXXXX");
	DWORD number = GetCurrentProcessId();

	signals_hold();
	for (errno = EEXIST; stages != made && errno == EEXIST;)
	{
		memcpy(ending, printed("%06lx", number++ & 0xFFFFFF), strlen(ending));
		if (_wmkdir(WIDE(made->path)) == 0)
			stages = made;
	}
	signals_release();
	return stages == made;
}
