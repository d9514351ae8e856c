#include "base/settings.h"

#include <string.h>

#define SETTING_ROW(member, name, in_sql, label) {name, in_sql, label, offsetof(Settings, member), false},
#define SWITCH_ROW(member, name, in_sql, label) {name, in_sql, label, offsetof(Settings, member), true},

static const Setting SETTINGS[] = {EACH_SETTING(SETTING_ROW) EACH_SWITCH(SWITCH_ROW)};

const Setting *
setting_named(const char *name, size_t length)
{
	for (const Setting *setting = SETTINGS; setting < SETTINGS + COUNT_OF(SETTINGS); setting++)
		if (strlen(setting->name) == length && memcmp(setting->name, name, length) == 0)
			return setting;
	return NULL;
}
