# Writes the figures as C. Run it with LC_ALL=C, after csv.awk.
#
# From tables.csv, the rows of src/engine/catalog/builtin.c. Each line names a table, a file, and columns to add, in
# which @name stands for a column of the file. From crs.csv, the rows of src/engine/crs/codes.c.
BEGIN {
    for (i = 0; i < 64; i++)
        digits[i] = i == 44 ? "\\\\" : (i == 15 ? "\\?" : sprintf("%c", 48 + i))
}

function packed_number(value,    text) {
    for (text = ""; value >= 32; value = int(value / 32))
        text = text digits[32 + value % 32]
    return text digits[value]
}

# Each node of a block less what its three neighbours before it foretell, five bits a letter. A zero is followed by
# the count of further zeros.
function packed(nodes,    values, count, i, miss, zeros, text) {
    count = split(nodes, values, " ")
    for (i = 1; i <= count; i++) {
        miss = values[i] - (i > 1 ? values[i - 1] : 0) - (i > 18 ? values[i - 17] - values[i - 18] : 0)
        if (miss && zeros)
            text = text "0" packed_number(zeros - 1)
        if (miss)
            text = text packed_number(miss < 0 ? -2 * miss - 1 : 2 * miss)
        zeros = miss ? 0 : zeros + 1
    }
    return "~" text (zeros ? "0" packed_number(zeros - 1) : "")
}

function place_of(row) {
    if ("nodes" in row)
        return sprintf("%s, %s, %s + 16 * %s, %s + 16 * %s", row["west"], row["south"], row["west"], row["step"], row["south"], row["step"])
    return "lon" in row ? sprintf("%s, %s, %s, %s", row["lon"], row["lat"], row["lon"], row["lat"]) : "0, 0, 0, 0"
}

function embed(table, file, more,    line, names, count, fields, row, added, added_count, i, at, text, pair) {
    if ((getline line < file) <= 0)
        exit 1
    count = csv_split(line, names)
    added_count = split(more " builtin=t", added, " ")
    printf "static const BuiltinRow ROWS_%d[] = {\n", NR
    while ((getline line < file) > 0) {
        csv_split(line, fields)
        for (i = 1; i <= count; i++) {
            row[names[i]] = fields[i]
            text = (i > 1 ? text : "") "\"" (names[i] == "nodes" ? packed(fields[i]) : fields[i]) "\\0\" "
        }
        for (i = 1; i <= added_count; i++) {
            split(added[i], pair, "=")
            at = index(pair[2], "@")
            text = text "\"" (at ? substr(pair[2], 1, at - 1) row[substr(pair[2], at + 1)] : pair[2]) "\\0\" "
        }
        print "{" place_of(row) ", " text "},"
    }
    close(file)
    print "};"
    for (i = 1; i <= count + added_count; i++) {
        split(i <= count ? names[i] : added[i - count], pair, "=")
        text = (i > 1 ? text : "") (pair[1] == "nodes" ? "values" : pair[1]) "\\0"
    }
    parts = parts "{\"" table "\", \"" text "\", " count + added_count ", ROWS_" NR ", COUNT_OF(ROWS_" NR ")},\n"
}

function numbers(fields, first, last,    text) {
    for (text = ""; first <= last; first++)
        text = text (fields[first] == "" ? "NAN" : fields[first]) ", "
    return text
}

FNR == 1 { next }

FILENAME ~ /crs.csv$/ {
    csv_split($0, f)
    printf "{%d, %d, %d, \"%s\", \"%s\", METHOD_%s, {%s}, {%s}, %d, \"%s\", \"%s\", \"%s\", %s},\n", f[1], f[2], f[3], f[4], f[5],
        toupper(f[6]), numbers(f, 7, 14), numbers(f, 15, 18), f[19], f[20], f[21], f[22], numbers(f, 23, 24)
    next
}

{
    csv_split($0, f)
    embed(f[1], "data/" f[2], f[3])
}

END {
    if (parts)
        print "static const BuiltinPart PARTS[] = {\n" parts "};"
}
