# Deleting, renaming and copying members. Everything else in the line stays as it is.

# delete
$ echo '{"id":1.50,"user":{"pw":"x","tags":[]},"z":{"1":"x"}}' | awk --jsonl '{ delete @"user.pw"; delete @"absent.too"; print }' 2>&1
{"id":1.50,"user":{"tags":[]},"z":{"1":"x"}}
rawk: warning: no line that was read has a member "absent.too"
$ echo '{"a": 1, "b": [ 1, 2, 3 ], "c": 3}' | awk --jsonl '{ delete @"a"; delete @"b.-1"; print; print NF, $2; delete @"c"; delete @"b"; print }'
{"b": [ 1, 2 ], "c": 3}
2 3
{}

# FIELDS keeps the keys that the line came with, so that a loop over it can delete
$ printf '%s\n' '{"t1":1,"t2":2,"id":3}' '{"t3":1,"id":4}' | awk --jsonl '{ for (i in FIELDS) if (FIELDS[i] ~ /^t/) delete @(FIELDS[i]); @"n" = 0; print } END { print FIELDS[1], FIELDS[2], FIELDS[3] }'
{"id":3,"n":0}
{"id":4,"n":0}
t3 id n

# rename keeps the position within an object, and otherwise moves the member
$ echo '{"a":{"x":1},"t":[1,2,3]}' | awk --jsonl '{ @"b" = @"a"; rename("a", "c"); delete @"t.0"; print; print @"c.x", @"b.x" }' 2>&1
{"c":{"x":1},"t":[2,3],"b":{"x":1}}
1 1
$ for names in '"u.a", "u.c"' '"u.a", "a"' '"n", "u.n"' '"u", "u.v"' '"u", "p.q"' '"u", "u"' '"none", "x"'; do echo '{"u":{"a":1,"b":2},"n":3}' | awk --jsonl "{ done = rename($names); print done, \$0 }" 2>&1; done
1 {"u":{"c":1,"b":2},"n":3}
1 {"u":{"b":2},"n":3,"a":1}
1 {"u":{"a":1,"b":2,"n":3}}
1 {"u":{"v":{"a":1,"b":2}},"n":3}
1 {"p":{"q":{"a":1,"b":2}},"n":3}
1 {"u":{"a":1,"b":2},"n":3}
0 {"u":{"a":1,"b":2},"n":3}
rawk: warning: no line that was read has a member "none"

# rename overwrites nothing, and the advice of its warnings works
$ printf '%s\n' '{"a":1}' '{"a":1,"b":2}' '{"a":3,"b":4}' > f; awk --jsonl '{ rename("a", "b"); print }' f 2>err; cat err; awk --jsonl '{ delete @"b"; rename("a", "b"); print }' f
{"b":1}
{"a":1,"b":2}
{"a":3,"b":4}
rawk: f:2: warning: "a" is not renamed, because "b" exists; to replace it, `delete @"b"` first
{"b":1}
{"b":1}
{"b":3}
$ echo '{"t":[1,2]}' > f; awk --jsonl '{ rename("t.0", "x"); print }' f 2>&1; awk --jsonl '{ @"x" = @"t.0"; delete @"t.0"; print }' f
rawk: f:1: warning: "t.0" is not renamed, because it is in an array; write `@"x" = @"t.0"; delete @"t.0"`
{"t":[1,2]}
{"t":[2],"x":1}

# Every copy of a duplicated key is edited, in narrow and in wide objects
$ for p in '@"pw" = "x"' 'delete @"pw"' 'rename("pw", "k")'; do echo '{"pw":"old","n":1,"pw":"old"}' | awk --jsonl "{ $p; print }"; done
{"pw":"x","n":1,"pw":"x"}
{"n":1}
{"k":"old","n":1,"k":"old"}
$ for p in '@"u.pw" = "x"' 'delete @"u.pw"'; do echo '{"u":{"pw":1},"u":{"pw":2},"u":{}}' | awk --jsonl "{ $p; print }" 2>/dev/null; done
{"u":{"pw":"x"},"u":{"pw":"x"},"u":{"pw":"x"}}
{"u":{},"u":{},"u":{}}
$ echo "{\"pw\":1,$(seq 40 | sed 's/.*/"k&":0,/' | tr -d '\n')\"pw\":2}" | awk --jsonl '{ rename("pw", "p"); @"p" = 3; print $1, $NF; delete @"p"; print NF, "[" @"p" "]" }'
3 3
40 []

# Input that is an object or an array is written as JSON, unless it was a string or its text has been changed
$ echo '{"o":{"k":[1]},"s":"[1]"}' | awk --jsonl -v 'ok=[1,\n2]' -v 'bad=[1' '{ kept[1] = @"o"; @"a" = kept[1]; @"b" = @"s"; @"c" = @"o" ""; @"d" = ok; @"e" = bad; @"f" = "[]"; print }'
{"o":{"k":[1]},"s":"[1]","a":{"k":[1]},"b":"[1]","c":"{\"k\":[1]}","d":[1,2],"e":"[1","f":"[]"}
$ echo '{"t":["a"]}' | awk --jsonl '{ @"t.1" = "b"; print; @"t.-2" = "c"; print }'
{"t":["a","b"]}
{"t":["c","b"]}
$ echo '{"t":[1]}' > f; awk --jsonl -l json '{ a["t"] = @"t"; print json::to_json(a) }' f; awk -l json '{ a["t"] = $0; print json::to_json(a) }' f
{"t":[1]}
{"t":"{\"t\":[1]}"}

# In place
$ printf '%s\n' '{"pw":1,"a":2}' 'oops' > f; awk -i inplace --jsonl '{ delete @"pw"; rename("a", "b"); print }' f 2>/dev/null; cat f
{"b":2}
oops
