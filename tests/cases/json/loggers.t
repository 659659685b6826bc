# JSON as real loggers write it: inside a string, after a prefix, with NaN, with \x22.

# An object that replaces $0 counts as the line
$ printf '%s\n' '{"log":"{\"lvl\":\"warn\"}"}' | awk --jsonl '{ $0 = @"log"; print @"lvl" }' 2>&1
warn
$ echo 'api | {"msg":"up"}' | awk --jsonl '{ sub(/^[^{]*/, ""); print @"msg" }' 2>&1
up
$ printf '%s\n' 'api | {"msg":"up"}' 'api | oops' 'db | {"msg":"down"}' 'x' > f; awk --jsonl '{ sub(/^[^{]*/, "") } !NF { next } { print @"msg" @"mgs" }' f 2>err; cat err
up
down
rawk: f:2: warning: "api | oops" is not a JSON object, so it has no members
rawk: warning: 2 lines were not JSON objects
rawk: warning: no line that was read has a member "mgs"; did you mean "msg"?

# NaN and the infinities are numbers, and a copy keeps its word
$ printf '%s\n' '{"loss":NaN,"step":3,"ua":"a\x22b \xC3\xA9"}' | awk --jsonl '{ print @"step", @"ua" }' 2>&1
3 a"b é
$ for option in -s -M --number-format=1.234,5; do echo '{"a":NaN,"b":Infinity,"c":[-Infinity]}' | awk --jsonl $option '{ print @"a", (@"b" > 1e300), @"c.0" + 1; @"d" = @"c.0"; @"a" = @"a"; print }' 2>&1; done
+nan 1 -inf
{"a":NaN,"b":Infinity,"c":[-Infinity],"d":-Infinity}
+nan 1 -inf
{"a":NaN,"b":Infinity,"c":[-Infinity],"d":-Infinity}
+nan 1 -inf
{"a":NaN,"b":Infinity,"c":[-Infinity],"d":-Infinity}
$ awk -l json 'BEGIN { json::from_json("[NaN,-Infinity]", v); print json::to_json(v) }'
[NaN,-Infinity]
$ printf '%s\n' '{"a":"\x2"}' '{"a":Inf}' | awk --jsonl '{ print NF }' 2>/dev/null
0
0

# A document in which no line is an object cannot answer for a member
$ printf '[\n{"a":1},\n{"a":2},\n' | awk --jsonl '{ s += @"a" } END { print s }' 2>&1 >/dev/null
rawk: -:1: warning: "[" starts an array, which needs --from json; --jsonl reads one object a line
rawk: error: no line is a JSON object, so none has a member "a"; read this input with --from json
[2]
$ printf '[\n1\n]\n' | awk --jsonl 'END { print NR }' 2>/dev/null
3
