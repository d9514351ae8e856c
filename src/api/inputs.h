/* Inputs of any format, read without being written again. */
#ifndef MREFGEO_INPUTS_H
#define MREFGEO_INPUTS_H

#include "files/sheets/sheets.h"

typedef struct Paths
{
	const char *const *items;
	int count;
} Paths;

/* Messages name it if there are several. */
void input_begin(Job *job, const char *path, bool is_one_of_several);

/* Every point of every input goes to the one writer. */
void inputs_list(Job *job, Paths inputs, Writer *writer);

Bytes input_describe(Job *job, const char *path);

/* A workbook gives its first sheet of stations. */
Text input_as_text(Job *job, const char *path);

/* A file of layers in its own format. The output is NULL if it is only read. */
void layer_file_move(LayerFile *file, const char *output);

#endif
