# Splits a line of CSV into fields[1..n], and returns n. A field may be in double quotes, and holds none.
function csv_split(line, fields,    pieces, count, i) {
    count = split(line, pieces, "\"")
    line = ""
    for (i = 1; i <= count; i++) {
        if (i % 2)
            gsub(/,/, "\t", pieces[i])
        line = line pieces[i]
    }
    return split(line, fields, "\t")
}
