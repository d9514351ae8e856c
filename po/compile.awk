# From pt.po and es.po to a row of C for each id. The Makefile sorts them.
function store() {
	if (id != "" && text != "") {
		ids[id]
		texts[id, language] = text
	}
	id = text = ""
}
function quoted(line) {
	sub(/^[^"]*"/, "", line)
	sub(/"[ \t\r]*$/, "", line)
	return line
}
FNR == 1 { store(); language++ }
/^msgid / { store(); part = "id" }
/^msgstr / { part = "text" }
/^(msgid |msgstr )?"/ { if (part == "id") id = id quoted($0); else text = text quoted($0) }
END {
	store()
	for (id in ids) {
		# The key sorts as the id does in C.
		key = id
		gsub(/\\n/, "\002", key)
		gsub(/\\"/, "\"", key)
		printf "%s\001{\"%s\", \"%s\", \"%s\"},\n", key, id, (id, 1) in texts ? texts[id, 1] : id, (id, 2) in texts ? texts[id, 2] : id
	}
}
