#include "command/system.h"

#include <conio.h>
#include <errno.h>
#include <fcntl.h>
#include <io.h>

#include "command/console.h"
#include "command/windows/wide.h"

/* Windows's shell leaves *.csv to the program. */
int _dowildcard = -1;

static char *
narrow(const wchar_t *wide)
{
	int size = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
	char *text = pool_allocate(&memory, (size_t) size + 1);

	WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, size, NULL, NULL);
	return text;
}

int
wmain(int count, wchar_t **wide)
{
	char **arguments = pool_allocate(&memory, sizeof(char *) * (size_t) (count + 1));

	for (int i = 0; i < count; i++)
		arguments[i] = narrow(wide[i]);
	for (int file = 0; file < 3; file++)
		_setmode(file, _O_BINARY);
	SetConsoleOutputCP(CP_UTF8);
	return command_main(count, arguments);
}

static bool
succeeded(BOOL result)
{
	DWORD error = GetLastError();

	if (!result)
		errno = error == ERROR_DISK_FULL
					? ENOSPC
					: (error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ? ENOENT : EACCES);
	return result;
}

static HANDLE
open_handle(const char *path, DWORD access, DWORD sharing)
{
	return CreateFileW(WIDE(path), access, sharing, NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
}

FileStatus
system_status(const char *path)
{
	bool is_input = strcmp(path, "-") == 0;
	HANDLE file = is_input ? GetStdHandle(STD_INPUT_HANDLE)
						   : open_handle(path, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE);
	BY_HANDLE_FILE_INFORMATION about;
	FileStatus status = {.kind = file == INVALID_HANDLE_VALUE ? FILE_NONE : FILE_DEVICE};

	if (status.kind && GetFileType(file) == FILE_TYPE_DISK && GetFileInformationByHandle(file, &about))
		status = (FileStatus){
			about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FILE_FOLDER : FILE_PLAIN,
			about.dwVolumeSerialNumber, (uint64_t) about.nFileIndexHigh << 32 | about.nFileIndexLow,
			(uint64_t) about.nFileSizeHigh << 32 | about.nFileSizeLow,
			(uint64_t) about.ftLastWriteTime.dwHighDateTime << 32 | about.ftLastWriteTime.dwLowDateTime};
	if (status.kind && !is_input)
		CloseHandle(file);
	return status;
}

FILE *
system_open(const char *path, const char *mode)
{
	return _wfopen(WIDE(path), WIDE(mode));
}

bool
system_may_write(const char *path)
{
	return _waccess(WIDE(path), 2) == 0;
}

bool
system_rename(const char *from, const char *to)
{
	return succeeded(MoveFileExW(WIDE(from), WIDE(to), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH));
}

void
system_remove(const char *path)
{
	DeleteFileW(WIDE(path));
}

bool
system_list(const char *folder, Items *names)
{
	WIN32_FIND_DATAW entry;
	HANDLE search = FindFirstFileW(WIDE(pool_print(&memory, "%s/*", folder)), &entry);

	if (!succeeded(search != INVALID_HANDLE_VALUE))
		return false;
	do
		items_add(&memory, names, narrow(entry.cFileName));
	while (FindNextFileW(search, &entry));
	return FindClose(search);
}

const char *
system_real_path(const char *path)
{
	wchar_t real[MAX_WIDE];

	return _wfullpath(real, WIDE(path), MAX_WIDE) ? narrow(real) : NULL;
}

bool
system_is_link(const char *path UNUSED)
{
	return false;
}

bool
system_settle(const char *staged, const char *old UNUSED)
{
	HANDLE file = open_handle(staged, GENERIC_WRITE, 0);

	return succeeded(file != INVALID_HANDLE_VALUE && FlushFileBuffers(file) && CloseHandle(file));
}

/* A rename is written through. */
void
system_sync_folder(const char *folder UNUSED)
{
}

/* A file that is open cannot be replaced anyway. */
bool
system_lock_database(const char *path UNUSED)
{
	return true;
}

const char *
system_locale(void)
{
	int language = PRIMARYLANGID(GetUserDefaultUILanguage());

	return language == LANG_PORTUGUESE ? "pt" : (language == LANG_SPANISH ? "es" : "en");
}

bool
system_is_terminal(void)
{
	return GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &(DWORD){0});
}

/* Unbuffered, the C library would cut a character in two. */
void
system_say(const char *text)
{
	WriteFile(GetStdHandle(STD_ERROR_HANDLE), text, (DWORD) strlen(text), &(DWORD){0}, NULL);
}

const char *
system_ask_password(const char *prompt)
{
	wchar_t typed[MAX_WIDE] = {0};

	system_say(prompt);
	for (int i = 0; i + 1 < MAX_WIDE && (typed[i] = _getwch()) != '\r';)
		i++;
	typed[wcscspn(typed, L"\r")] = 0;
	return narrow(typed);
}
