/* The page's side of the library's callbacks. JavaScript cannot fill a struct of function pointers, so this
 * does. */
#include <stdlib.h>

#include "mrefgeo.h"

#define OF_PAGE(name) __attribute__((import_module("page"), import_name(name)))

OF_PAGE("hear") void page_hear(void *context, const MrefgeoMessage *message);
OF_PAGE("read") long page_read(void *context, const char *path, size_t offset, void *bytes, size_t size);
OF_PAGE("write") int page_write(void *context, const char *path, const void *bytes, size_t size);

__attribute__((export_name("open"))) Mrefgeo *
open_for_page(void)
{
	return mrefgeo_open(
		&(MrefgeoHost){.audience = "form", .hear = page_hear, .read = page_read, .write = page_write});
}
