#include "base/library.h"

#include "base/buffer.h"

#if defined(_WIN32)
#include <windows.h>

/* Only what the host has loaded, or the folders that Windows deems safe. */
void *
library_open(const char *name, int oldest UNUSED, int newest UNUSED)
{
	return LoadLibraryExA(printed("lib%s.dll", name), NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
}

#define dlsym(library, name) ((void *) GetProcAddress(library, name))
#elif defined(__wasm__)
void *
library_open(const char *name UNUSED, int oldest UNUSED, int newest UNUSED)
{
	return NULL;
}

#define dlsym(library, name) (library)
#else
#include <dlfcn.h>

void *
library_open(const char *name, int oldest, int newest)
{
	void *library = NULL;

	for (int pass = 0; pass < 2; pass++)
		for (int number = newest; !library && number >= oldest; number--)
			library = dlopen(printed("lib%s.so.%d", name, number), RTLD_LAZY | (pass ? 0 : RTLD_NOLOAD));
	library = library ? library : dlopen(printed("lib%s.so", name), RTLD_LAZY);
	return library ? library : dlopen(printed("lib%s.dylib", name), RTLD_LAZY);
}
#endif

const char *
library_bind(void *library, const char *names, void *functions)
{
	for (void **function = functions; *names; names += strcspn(names, " ") + 1)
		if (!(*function++ = dlsym(library, printed("%.*s", (int) strcspn(names, " "), names))))
			return names;
	return NULL;
}
