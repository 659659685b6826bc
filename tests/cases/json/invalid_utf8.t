# In a UTF-8 locale, the JSON that rawk writes is UTF-8, as RFC 8259 requires. `sed -n l` shows the bytes: \357\277\275 is U+FFFD.

# json::to_json replaces invalid bytes in values and keys, with one warning for the run
$ printf 'caf\351\n\377\376é\n' | awk -l json '{ delete a; a["x"] = $0; a[$0][1] = 1; print json::to_json(a) }' 2>err | LC_ALL=C sed -n 'l 0'; cat err
{"x":"caf\357\277\275","caf\357\277\275":{"1":1}}$
{"x":"\357\277\275\357\277\275\303\251","\357\277\275\357\277\275\303\251":{"1":1}}$
rawk: warning: text that is not valid UTF-8 is written to JSON with U+FFFD for the invalid bytes; name the input's encoding, as in --encoding windows-1252

# So does an assignment to a member, by name or by number
$ printf '{"a":1}\n{"a":2}\n{"a":3}\n' | awk --jsonl '{ $1 = "\351"; @"b" = "x\303"; @("k\351") = NR; print }' 2>err | LC_ALL=C sed -n 'l 0'; cat err
{"a":"\357\277\275","b":"x\357\277\275","k\357\277\275":1}$
{"a":"\357\277\275","b":"x\357\277\275","k\357\277\275":2}$
{"a":"\357\277\275","b":"x\357\277\275","k\357\277\275":3}$
rawk: warning: text that is not valid UTF-8 is written to JSON with U+FFFD for the invalid bytes; name the input's encoding, as in --encoding windows-1252

# Assigning twice to such a name makes one member
$ echo '{}' | awk --jsonl '{ @("k\351") = 1; @("k\351") = 2; print NF, $1 }' 2>/dev/null
1 2

# Valid text, and text that --encoding has decoded, get no warning
$ printf 'caf\351\n' | awk --encoding windows-1252 -l json '{ a[$0] = $0 "😀"; print json::to_json(a) }' 2>&1
{"café":"café😀"}

# In the C locale, the bytes are kept
$ export LC_ALL=C; printf 'caf\351\n' | awk -l json '{ a[$0] = $0; print json::to_json(a) }' 2>&1 | sed -n 'l 0'; echo '{}' | awk --jsonl '{ @("k\351") = "\377"; print }' 2>&1 | sed -n 'l 0'
{"caf\351":"caf\351"}$
{"k\351":"\377"}$
