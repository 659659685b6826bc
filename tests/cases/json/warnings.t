# Input that is not what the program expects.

# A line that is no object has no members, and is reported
$ printf '%s\n' '{"n":1}' 'panic: oops' '{"n":2' '{"n":4}' > log; awk --jsonl '{ s += @"n" } END { print NR, s }' log 2>err; cat err
4 5
rawk: log:2: warning: "panic: oops" is not a JSON object, so it has no members
rawk: warning: 2 lines were not JSON objects
$ awk 'BEGIN { printf "{\"a\":"; for (i = 0; i < 100000; i++) printf "["; print "" }' | awk --jsonl '{ print NF }' 2>&1
rawk: -:1: warning: "{\"a\":[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[["... nests deeper than the limit of 1000, so it has no members
0
rawk: warning: 1 line was not a JSON object

# Other kinds of JSON are told what they are
$ printf '{\n  "a": 1\n}\n' | awk --jsonl '{ s += @"a" }' 2>&1
rawk: -:1: warning: "{" starts a pretty-printed document, which needs --from json; --jsonl reads one object a line
rawk: error: no line is a JSON object, so none has a member "a"; read this input with --from json
[2]
$ echo '[{"a":1}]' | awk --jsonl '{ s += @"a" }' 2>&1
rawk: -:1: warning: "[{\"a\":1}]" starts an array, which needs --from json; --jsonl reads one object a line
rawk: error: no line is a JSON object, so none has a member "a"; read this input with --from json
[2]

# A name that no line had
$ printf '%s\n' '{"status":1}' | awk --jsonl '{ s += @"stauts" }' 2>&1
rawk: warning: no line that was read has a member "stauts"; did you mean "status"?
$ echo '{"status":1,"user":{"id":2}}' | awk --jsonl '@"staus" || @"id" || @"other"' 2>&1
rawk: warning: no line that was read has a member "staus"; did you mean "status"?
rawk: warning: no line that was read has a member "id"; did you mean "user.id"?
rawk: warning: no line that was read has a member "other"

# A warning has the row's line after the row has been rewritten
$ printf '{"a":1}\n{"a":"n/a"}\n' | awk --jsonl '{ @"b" = 1; s += @"a" }' 2>&1
rawk: -:2: warning: "n/a" in column "a" is not a plain number, and counts as 0; pass over such values with a test like ~ /[0-9]/
