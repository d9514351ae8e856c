/* Puts the staged files in their places: all of them, or none. */
#ifndef MREFGEO_REPLACE_H
#define MREFGEO_REPLACE_H

/* Notes how that file is now. If it is otherwise when it is to be replaced, nothing is. */
void replace_expect(const char *path);

void replace_all(void);

#endif
