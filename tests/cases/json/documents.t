# --from json and --each.

# The elements of a top-level array, or values one after another, however they are laid out
$ printf '[\n  {\n    "a": 1\n  },\n  {"a": 2}\n]\n' | awk --from json '{ s += @"a"; print } END { print s }'
{"a":1}
{"a":2}
3
$ printf '{\n "a": 1\n}{"a":2} {"a":3}' | awk --from json '{ s += @"a" } END { print NR, s }'
3 6
$ printf '[{"a": "x  y", "n": 1.50}]\r\n[]\r\n[{"a": [1, 2]}]' | awk --from json 1 2>&1
{"a":"x  y","n":1.50}
{"a":[1,2]}
$ for text in '' ' ' '[]'; do printf "$text" | awk --from json 'END { print NR }' 2>&1; done
0
0
0
$ printf '\357\273\277[{"a":1}]' > bom; printf '\377\376[\0{\0"\0a\0"\0:\0002\0}\0]\0' > wide; awk --from json '{ print FILENAME, FNR, @"a" }' bom wide 2>&1
bom 1 1
wide 1 2
$ echo '[{"a": 1, "b": "x,y"}]' | awk --from json --csv-output --keep-header '{ print @"a", @"b" }' 2>&1
a,b
1,"x,y"
$ echo '[{"n": 12345678901234567890123}]' | awk -M --from json '{ @"n" += 1; print }' 2>&1
{"n":12345678901234567890124}

# --each takes the elements of an array inside each document
$ echo '{"kind":"List","data":{"items":[{"name":"web","up":true},{"name":"db","up":false}]}}' | gzip | awk --from json --each data.items '!@"up" { print @"name" }'
db
$ echo '{"x":{"v":[{"n":0}]},"v":[{"n":1}]} {"end":true} {"\u0076":[{"n":2}]}' | awk --from json --each v 1 2>&1
{"n":1}
{"n":2}
$ echo '{"a.b":[[{"n":0}],{"c":[{"n":1}]}]}' | awk --from json --each a.b.1.c 1 2>&1
{"n":1}
$ echo '[{"v":[{"n":1}]},{"v":[{"n":2}]}]' > f; awk --from json --each v 1 f; awk --from json --each 1.v 1 f
{"n":1}
{"n":2}
{"n":2}
$ echo '{"v":[]}' | awk --from json --each v 'END { print NR }' 2>&1
0

# A path that is missing, or is not an array
$ echo '{"kind":"List","data":{"items":[],"count":0}}' > f; for path in data.itms items kind.x data kind data.count; do awk --from json --each $path 1 f 2>&1; echo $?; done
rawk: error: f:1:46: no document has the path "data.itms" that --each names; "data" has "items", "count"
2
rawk: error: f:1:46: no document has the path "items" that --each names; the top level has "kind", "data"
2
rawk: error: f:1:46: no document has the path "kind.x" that --each names; the top level has "kind", "data"
2
rawk: error: f:1:23: --each needs an array, but "data" is an object
2
rawk: error: f:1:9: --each needs an array, but "kind" is a string
2
rawk: error: f:1:43: --each needs an array, but "data.count" is a number
2
$ printf '{"v":[{"n":1}]}\n{"v":null}\n' | awk --from json --each v 1 2>&1
{"n":1}

# The records before a fault are delivered, and the error has the place in the original
$ printf '[{"a":1},\n{"a":' | awk --from json '{ print @"a" }' 2>err; echo $?; cat err
1
2
rawk: error: -:2:6: the JSON is truncated: it ends inside an object
$ for text in '[{"a":1}\n' '[12' '"ab' '[{} {}]' '[{},]' '{"a":1,}' '{a:1}' '{"a" 1}' '{"a":1]' '{},{}' '\n [tru]' '[01]' 'nul' '["a\n"]' '["\t"]' '["\\q"]' '["\\u12"]' '<html>'; do printf "$text" > f; awk --from json 0 f 2>&1; done
rawk: error: f:1:9: the JSON is truncated: it ends inside an array
rawk: error: f:1:4: the JSON is truncated: it ends inside an array
rawk: error: f:1:4: the JSON is truncated: it ends inside a string
rawk: error: f:1:5: invalid JSON: expected `,` or `]`, found `{`
rawk: error: f:1:5: invalid JSON: expected a value, found `]`
rawk: error: f:1:8: invalid JSON: expected a key in double quotes, found `}`
rawk: error: f:1:2: invalid JSON: expected a key in double quotes or `}`, found `a`
rawk: error: f:1:6: invalid JSON: expected `:`, found `1`
rawk: error: f:1:7: invalid JSON: expected `,` or `}`, found `]`
rawk: error: f:1:3: invalid JSON: expected a value, found `,`
rawk: error: f:2:3: invalid JSON: expected a value, found `tru`
rawk: error: f:1:2: invalid JSON: expected a value, found `01`
rawk: error: f:1:1: invalid JSON: expected a value, found `nul`
rawk: error: f:1:4: invalid JSON: a string is not closed before its line ends
rawk: error: f:1:3: invalid JSON: a string holds the byte 0x09 without an escape
rawk: error: f:1:4: invalid JSON: a backslash cannot escape `q`
rawk: error: f:1:7: invalid JSON: expected a hexadecimal digit, found `"`
rawk: error: f:1:1: invalid JSON: expected a value, found `<`
[2]
$ awk 'BEGIN { print "["; for (i = 0; i < 9000; i++) print "{\n\"n\": 1\n},"; print "}" }' | gzip > f; awk --from json 1 f 2>err | awk 'END { print NR }'; cat err
9000
rawk: error: f:27002:1: invalid JSON: expected a value, found `}`
$ printf '[{"a":1},{"a":' | awk --from json 'BEGIN { while ((getline) > 0) print } END { print NR }' 2>&1; echo $?
{"a":1}
rawk: command line:1: error: -:1:15: the JSON is truncated: it ends inside an object (FILENAME=- FNR=1)
    BEGIN { while ((getline) > 0) print } END { print NR }
                    ^
2
$ printf 'PK\003\004abc' > f; awk --from json 1 f 2>&1
rawk: error: "f" is a zip archive, not text; pipe a member of it through `unzip -p`
[2]

# Limits
$ for n in 1000 1001; do awk -v n=$n 'BEGIN { for (i = 0; i < n; i++) printf "{\"a\":"; printf 1; while (n--) printf "}" }' | awk --from json '{ print NF }' 2>&1; done
1
rawk: error: -:1:5001: the JSON nests deeper than the limit of 1000
[2]
$ awk 'BEGIN { printf "[%01100000d]", 1 }' | awk --from json 1 2>&1
rawk: error: -:1:2: a value without quotes is over the limit of 1048576 bytes
[2]

# Values that are not objects are records without members, and warnings count records
$ printf '[\n\n{"a":1},\n\n"",\n7,null]' > f; awk --from json '{ print NR, $0 }' f 2>err; cat err
1 {"a":1}
2 ""
3 7
4 null
rawk: f: record 2: warning: "\"\"" is not a JSON object, so it has no members
rawk: warning: 3 records were not JSON objects
$ echo '["", "a b"]' | awk --from json 1 2>/dev/null
""
"a b"
$ printf '[\n{\n"a":1\n},\n{\n"a":"many"\n}]' > f; awk --from json '{ s += @"a" }' f 2>&1
rawk: f: record 2: warning: "many" in column "a" is not a plain number, and counts as 0; pass over such values with a test like ~ /[0-9]/
$ awk 'BEGIN { print "["; for (i = 0; i < 500; i++) print "{\n\"n\": 1\n},"; print "5]" }' > f; RAWK_CHUNK_SIZE=20 awk -j 2 --from json '{ s += @"n" } END { print NR, s }' f f 2>err; cat err
1002 1000
rawk: f: record 501: warning: "5" is not a JSON object, so it has no members
rawk: warning: 2 records were not JSON objects

# getline reads a file as documents too, and a command as lines
$ printf '[{\n"id": 7\n}]' > f; awk --from json 'BEGIN { while ((getline < "f") > 0) print @"id"; "echo a b" | getline line; print line }' 2>&1
7
a b
$ printf '[\n{"id" 7}]' > f; awk --from json 'BEGIN { while ((getline < "f") > 0) print }' 2>&1; echo $?
rawk: command line:1: error: f:2:7: invalid JSON: expected `:`, found `7`
    BEGIN { while ((getline < "f") > 0) print }
                    ^
2

# Editing in place is refused
$ for text in '[{"a": 1}]' '[]' '' '[{'; do printf "$text" > f; cp f old; awk -i inplace --from json 1 f 2>&1; echo $?; cmp f old; done
rawk: error: cannot edit "f" in place: --from json would rewrite it as JSON Lines
2
rawk: error: cannot edit "f" in place: --from json would rewrite it as JSON Lines
2
rawk: error: cannot edit "f" in place: --from json would rewrite it as JSON Lines
2
rawk: error: cannot edit "f" in place: --from json would rewrite it as JSON Lines
2
$ echo '[{"a": 1}]' > f; awk -i inplace --from json 'BEGINFILE { nextfile }' f 2>&1; cat f
rawk: error: cannot edit "f" in place: --from json would rewrite it as JSON Lines
[{"a": 1}]

# Messages speak of records, and name no option that was not given
$ echo '[1, {"a": 1}, 2]' | awk --from json '{ n += @"b" }' 2>&1
rawk: -: record 1: warning: "1" is not a JSON object, so it has no members
rawk: warning: 2 records were not JSON objects
rawk: warning: no record that was read has a member "b"
$ echo '[{"a": 1}]' | awk --from json '{ NF = 0 }' 2>&1
rawk: command line:1: error: NF cannot be assigned with JSON input; assign a member by name, or `$0` (FILENAME=- FNR=1)
    { NF = 0 }
         ^
[2]

# A document that is read as lines is an error before END prints a result, and before an edit replaces the file
$ printf '[\n{"a":1},\n{"a":2},\n' | awk --jsonl '{ s += @"a" } END { print "sum", s }' 2>&1
rawk: -:1: warning: "[" starts an array, which needs --from json; --jsonl reads one object a line
rawk: error: no line is a JSON object, so none has a member "a"; read this input with --from json
[2]
$ printf '{\n"a": 1\n}\n' > f; awk -i inplace --jsonl '@"a" == 1' f 2>&1; echo $?; cat f; ls
rawk: f:1: warning: "{" starts a pretty-printed document, which needs --from json; --jsonl reads one object a line
rawk: error: no line is a JSON object, so none has a member "a"; read this input with --from json
2
{
"a": 1
}
f
