#include "command/options.h"

#include "command/system.h"

Options options;

typedef struct Flag
{
	const char *name;
	const char **value;
	bool is_switch;
	char letter;
} Flag;

#define VALUED(member, name, ...) {name, &options.settings.member, false, 0},
#define SWITCH(member, name, ...) {name, &options.settings.member, true, 0},

static const Flag SETTINGS[] = {EACH_SETTING(VALUED) EACH_SWITCH(SWITCH)};
static const Flag OWN_FLAGS[] = {
	{"output", &options.output, false, 'o'},     {"dbname", &options.dbname, false, 'd'},
	{"host", &options.host, false, 'h'},         {"port", &options.port, false, 'p'},
	{"username", &options.username, false, 'U'}, {"schema", &options.schema, false, 0},
	{"overwrite", &options.overwrites, true, 0}, {"no-database", &options.shuns_database, true, 0},
	{"help", &options.wants_help, true, '?'},    {"version", &options.wants_version, true, 'V'}};

/* *joined is the value within the same word, or NULL. */
static const Flag *
flag_of(const char *word, const char **joined)
{
	Text name = {word + 2, strcspn(word + 2, "=")};

	*joined = word[1] == '-' ? (*text_end(name) ? text_end(name) + 1 : NULL) : (word[2] ? word + 2 : NULL);
	for (size_t i = 0; i < COUNT_OF(SETTINGS) + COUNT_OF(OWN_FLAGS); i++)
	{
		const Flag *flag = i < COUNT_OF(SETTINGS) ? &SETTINGS[i] : &OWN_FLAGS[i - COUNT_OF(SETTINGS)];

		if (word[1] == '-' ? text_is(name, flag->name) : word[1] == flag->letter)
			return flag;
	}
	FAIL_USAGE("unknown option %s", word);
}

/* First, so that a mistake in any other option is told in it. */
static void
choose_language(int count, char **arguments)
{
	Language language = language_named(system_locale());

	for (int i = 1; i < count; i++)
		if (text_has_prefix(text_of(arguments[i]), "--lang=") ||
			(strcmp(arguments[i], "--lang") == 0 && i + 1 < count))
			language =
				language_named(strchr(arguments[i], '=') ? strchr(arguments[i], '=') + 1 : arguments[i + 1]);
	console_voice.language = language == LANGUAGES ? LANGUAGE_EN : language;
}

void
options_parse(int count, char **arguments)
{
	bool takes_options = true;

	choose_language(count, arguments);
	for (int i = 1; i < count; i++)
	{
		const char *word = arguments[i];
		const char *value;

		if (!takes_options || word[0] != '-' || !word[1])
			items_add(&memory, &options.operands, word);
		else if (strcmp(word, "--") == 0)
			takes_options = false;
		else if (strcmp(word, "-h") == 0 && (i + 1 == count || *arguments[i + 1] == '-'))
			options.wants_help = "";
		else
		{
			const Flag *flag = flag_of(word, &value);

			if (flag->is_switch && value)
				FAIL_USAGE("--%s takes no value", flag->name);
			value = flag->is_switch ? "" : (value ? value : arguments[++i]);
			if (!flag->is_switch && (!value || (!*value && (!flag->letter || flag->letter == 'o'))))
				FAIL_USAGE("--%s needs a value", flag->name);
			*flag->value = value;
		}
	}
	if (!options.settings.lang)
	{
		options.settings.lang = LANGUAGE_CODES[console_voice.language];
		options.settings.keeps_english_items = "";
	}
}

int
options_hand_over(Mrefgeo *handle)
{
	for (const Flag *flag = SETTINGS; flag < SETTINGS + COUNT_OF(SETTINGS); flag++)
		if (*flag->value && mrefgeo_set(handle, flag->name, *flag->value) != 0)
			return -1;
	return 0;
}
