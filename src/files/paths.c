#include "files/paths.h"

#ifdef _WIN32
#define SEPARATORS "/\\:"
#else
#define SEPARATORS "/"
#endif

const char *
base_name(const char *path)
{
	while (strpbrk(path, SEPARATORS))
		path = strpbrk(path, SEPARATORS) + 1;
	return path;
}

Text
extension_of(const char *path)
{
	Text name = text_of(base_name(path));

	if (name.length > 3 && text_equals(text_of(name.start + name.length - 3), ".gz"))
		name.length -= 3;
	for (size_t dot = name.length; dot-- > 1;)
		if (name.start[dot] == '.')
			return (Text){name.start + dot, name.length - dot};
	return (Text){name.start + name.length, 0};
}

Text
file_stem(const char *path)
{
	return (Text){base_name(path), (size_t) (extension_of(path).start - base_name(path))};
}
