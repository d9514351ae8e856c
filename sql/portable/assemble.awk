# Joins the script for servers that cannot load C, as the C strings of src/export/export_sql.c. Run it with LC_ALL=C.
#
# Between the first file and the last, each file is run by a DO block, which knows the schema. In the files that the
# extension shares, the procedures then take any type for t0, and a log that is there already is kept.
# Their grants wait for the line "-- shared grants", since the script first takes back every right.
function emit(text) {
    gsub(/\\/, "&&", text)
    gsub(/"/, "\\\"", text)
    gsub(/\?/, "\\?", text)
    print "\"" text "\\n\","
}

function close_file() {
    if (is_wrapped)
        emit("$code$); END $do$;")
}

FNR == 1 {
    close_file()
    is_wrapped = FILENAME !~ /(00_start|99_end)/
    if (is_wrapped)
        emit("DO $do$ BEGIN PERFORM _mrefgeo_install(" (FILENAME ~ /normalize_log/ ? "to_regclass('_mrefgeo_failures') IS NULL" : "true") ", $code$")
}

/^COMMENT ON PROCEDURE/ { is_skipped = 1 }
is_skipped || /pg_extension_config_dump/ { is_skipped = is_skipped && !/;$/; next }

/^GRANT / { is_grant = 1 }
is_grant { grants[++grant_lines] = $0; is_grant = !/;$/; next }
/^-- shared grants$/ { for (line = 1; line <= grant_lines; line++) emit(grants[line]); next }

{
    sub(/^CREATE PROCEDURE mrefgeo_/, "CREATE OR REPLACE PROCEDURE mrefgeo_")
    sub(/^CREATE FUNCTION _mrefgeo_acts_for/, "CREATE OR REPLACE FUNCTION _mrefgeo_acts_for")
    sub(/t0 mrefgeo_epoch DEFAULT NULL/, "t0 anycompatible DEFAULT NULL::text")
    emit($0)
}

END { close_file() }
