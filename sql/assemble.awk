# Joins the parts of the extension script. Run it with LC_ALL=C.
#
# A line "-- include FILE" becomes the rows of that CSV file, as (VALUES ...) AS csv (columns), every value a text
# or NULL. It needs data/csv.awk.
#
# With -v from=VERSION it writes the update from that version instead. A statement starts in the first column.
# Those that make a table, type, index, cast, row or right are left out, unless their paragraph opens with
# "-- since V" for a later V. All others run again, replacing what they made before.
#
# The script is ASCII, so that it loads in any server encoding: _mrefgeo_decoded() turns "&#227;" back into a letter.
BEGIN {
    quote = "\047"
    for (byte = 128; byte < 256; byte++)
        code[sprintf("%c", byte)] = byte
}

function emit(text,    lead, trail) {
    if (is_left_out)
        return
    while (match(text, /[\302-\337][\200-\277]/)) {
        lead = code[substr(text, RSTART, 1)]
        trail = code[substr(text, RSTART + 1, 1)]
        text = substr(text, 1, RSTART - 1) "&#" ((lead - 192) * 64 + trail - 128) ";" substr(text, RSTART + 2)
    }
    printf "%s", text
}

function version_number(version,    parts) {
    split(version, parts, ".")
    return (parts[1] * 1000 + parts[2]) * 1000 + parts[3]
}

function include(file,    header, line, separator, count, fields, i, row) {
    if ((getline header < file) <= 0) {
        print "cannot read " file > "/dev/stderr"
        exit 1
    }
    separator = "(VALUES\n"
    while ((getline line < file) > 0) {
        gsub(quote, quote quote, line)
        count = csv_split(line, fields)
        row = ""
        for (i = 1; i <= count; i++)
            row = row (i > 1 ? "," : "") (fields[i] == "" ? "NULL" : quote fields[i] quote)
        emit(separator "(" row ")")
        separator = ",\n"
    }
    close(file)
    emit("\n) AS csv (" header ")\n")
}

FNR == 1 { is_left_out = is_new = 0 }
/^$/ { is_new = 0 }
/^-- since / { is_new = version_number($3) > version_number(from) }

from && (/^(ALTER|CALL|COMMENT|CREATE|DELETE|DO|DROP|GRANT|INSERT) / || (/^SELECT / && has_ended)) {
    is_left_out = !is_new && /^(CREATE (TABLE|TYPE|INDEX|UNIQUE|CAST|EVENT)|DELETE|GRANT|INSERT)/
    if (/^CREATE (FUNCTION|PROCEDURE|AGGREGATE|VIEW) /)
        sub(/^CREATE/, "CREATE OR REPLACE")
}

!/^(--|$)/ { has_ended = /;$/ }

$1 == "--" && $2 == "include" { include($3); next }

{ emit($0 "\n") }
