# Programs that look right and would silently give a wrong result.

# Deleting elements in a forward loop gets a warning, and its advice works
$ echo '{"t":["a","b","c","d"]}' | awk --jsonl '{ for (i in @"t") delete @("t." i) } 1' 2>&1
rawk: command line:1: warning: `delete` moves an array's later elements down, so this loop skips some; write `for (i = count(@"t") - 1; i >= 0; i--)`
{"t":["b","d"]}
$ echo '{"t":["a","b","c","d"]}' | awk --jsonl '{ for (i = count(@"t") - 1; i >= 0; i--) delete @("t." i) } 1' 2>&1
{"t":[]}

# Deletions that move no element that the loop has yet to visit
$ echo '{"t":{"a":1,"b":2}}' | awk --jsonl '{ for (i in @"t") delete @("t." i) } 1' 2>&1
{"t":{}}
$ echo '{"t":[{"x":1},{"x":2}]}' | awk --jsonl '{ for (i in @"t") delete @("t." i ".x") } 1' 2>&1
{"t":[{},{}]}
$ echo '{"t":[1,2,3]}' | awk --jsonl '{ for (i in @"t") if (@("t." i) == 2) { delete @("t." i); break } } 1' 2>&1
{"t":[1,3]}

# null is an unset variable
$ printf '{"a":%s}\n' null 0 false 1 | awk --jsonl '@"a" == null { n++ } END { print n }' 2>&1
rawk: command line:1: warning: `null` is an unset variable, which also equals 0 and false; `@"a" == ""` tests for a member that is null, missing or empty
3
$ printf '{"a":%s}\n' null 0 false 1 | awk --jsonl 'null != @"a" { n++ } END { print n }' 2>&1
rawk: command line:1: warning: `null` is an unset variable, which also equals 0 and false; `@"a" == ""` tests for a member that is null, missing or empty
1
$ printf '{"a":%s}\n' null 0 false 1 | awk --jsonl '@"a" == ""' 2>&1
{"a":null}
$ printf '{"a":%s}\n' null 0 '"NA"' | awk --jsonl -v null=NA '@"a" == null' 2>&1
{"a":"NA"}

# An integer literal that a double cannot tell from its neighbours
$ printf '{"id":%s}\n' 9007199254740992 9007199254740993 | awk --jsonl '@"id" == 9007199254740993' 2>&1
rawk: command line:1: warning: 9007199254740993 is too long for a number, so it also equals its neighbours; write "9007199254740993" in quotes
    @"id" == 9007199254740993
             ^
{"id":9007199254740992}
{"id":9007199254740993}
$ printf '{"id":%s}\n' 9007199254740992 9007199254740993 | awk --jsonl '@"id" == "9007199254740993"' 2>&1
{"id":9007199254740993}
$ printf '{"id":%s}\n' 9007199254740992 9007199254740993 | awk -M --jsonl '@"id" == 9007199254740993' 2>&1
{"id":9007199254740993}
$ printf 'id\n1\n' | awk --csv -H '{ while (-9007199254740993 == @"id") exit }' 2>&1
rawk: command line:1: warning: -9007199254740993 is too long for a number, so it also equals its neighbours; write "-9007199254740993" in quotes
    { while (-9007199254740993 == @"id") exit }
             ^
$ echo '{"id":1}' | awk --jsonl '@"id" == 9007199254740991 || @"id" == 1e20 || @"id" > 9007199254740993' 2>&1

# A test that replaces a boolean is written as one
$ printf '{"ok":%s}\n' true false 1 null | awk --jsonl '{ @"ok" = !@"ok" } 1' 2>&1
{"ok":false}
{"ok":true}
{"ok":0}
{"ok":1}
$ echo '{"a":false,"b":true,"c":false,"d":true,"e":true,"f":true}' | awk --jsonl '{ @"a" = NR == 1; $2 = "x" ~ /y/; k = "c"; @(k) = (1 || 0); @"d" = 1 in v; @"e" = !@"e" + 0; @"f" = 1 && 0; @"g" = !0 } 1' 2>&1
{"a":true,"b":false,"c":true,"d":false,"e":0,"f":false,"g":1}

# in does not search an array's values
$ echo '{"t":["a","b"]}' | awk --jsonl '{ print ("b" in @"t"), ("c" in @"t") }' 2>&1
rawk: -:1: warning: `in` tests the positions of the array "t", not its values; write `for (i in @"t") if (@("t." i) == "b") ...`
0 0
$ echo '{"t":["a","b"],"o":{}}' | awk --jsonl '{ print (5 in @"t"), (-5 in @"t"), ("b" in @"o"); for (i in @"t") if (@("t." i) == "b") print i }' 2>&1
0 0 0
1

# Assigning a position that an array lacks
$ echo '{"t":[1]}' | awk --jsonl '{ @"t.5" = 3; @"t.6" = 4 } 1' 2>&1
rawk: -:1: warning: the array "t" has no such position, so "t.5" becomes a key with a dot; to append, assign `@("t." count(@"t"))`
{"t":[1],"t.5":3,"t.6":4}
$ echo '{"t":[1]}' | awk --jsonl '{ @("t." count(@"t")) = 3 } 1' 2>&1
{"t":[1,3]}

# rename takes names
$ echo '{"a":"k","k":1}' | awk --jsonl '{ rename(@"a", "b") } 1' 2>&1
rawk: command line:1: warning: `rename` takes names, and `@"a"` is a value; write "a" without the `@`, or `@"a" ""` if that value is the name
    { rename(@"a", "b") } 1
             ^
{"a":"k","b":1}
$ echo '{"a":"k","k":1}' | awk --jsonl '{ rename(@"a" "", "b") } 1' 2>&1
{"a":"k","b":1}

# An unwrapped object loses its line ends, and other text keeps them
$ printf '%s\n' '{"log":"{\"a\":1}\r\n"}' '{"log":"text\n"}' | awk --jsonl '{ $0 = @"log"; print $0 "|" NF }' 2>&1
{"a":1}|1
text
|0

# The result of to_json, and an edited $0, are copied as JSON
$ echo '{"a":1}' | awk --jsonl -l json '{ v[1] = "x"; @"t" = json::to_json(v, 1); @"s" = json::to_json(v, 1) "" } 1' 2>&1
{"a":1,"t":["x"],"s":"[\"x\"]"}
$ echo '{"a":1}' | awk --jsonl '{ @"a" = 2; @"copy" = $0 } 1' 2>&1
{"a":2,"copy":{"a":2}}
$ echo '{"a":1}' | awk --jsonl '{ sub(/1/, 2); old = $0; $0 = "{}"; @"old" = old; @"text" = old "" } 1' 2>&1
{"old":{"a":2},"text":"{\"a\":2}"}

# What count, from_json and FIELDS do at their edges
$ echo '{"s":"[1,2]","id":null}' | awk --jsonl '{ print count(@"s"), count(@"s" ""); for (i in FIELDS) if (FIELDS[i] == "id") print i }' 2>&1
0 2
2
$ awk -l json 'BEGIN { json::from_json("[5,6]", v); delete v[1]; print json::to_json(v) }'
{"2":6}
