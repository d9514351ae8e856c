# Joins the parts of the extension script. A line "-- include FILE" becomes the rows of that CSV file, as
# (VALUES ...) AS csv (columns), every value a text or NULL. The files have no quoted fields.
BEGIN { quote = "\047" }

$1 == "--" && $2 == "include" {
    if ((getline header < $3) <= 0) {
        print "cannot read " $3 > "/dev/stderr"
        exit 1
    }
    separator = "(VALUES\n"
    while ((getline line < $3) > 0) {
        gsub(quote, quote quote, line)
        count = split(line, fields, ",")
        printf "%s(", separator
        for (i = 1; i <= count; i++)
            printf "%s%s", (i > 1 ? "," : ""), (fields[i] == "" ? "NULL" : quote fields[i] quote)
        printf ")"
        separator = ",\n"
    }
    close($3)
    print "\n) AS csv (" header ")"
    next
}

{ print }
