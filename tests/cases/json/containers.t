# Counting, searching and walking arrays and objects.

# count, in and negative positions
$ echo '{"t":["a","b","c"],"o":{"x":1}}' | awk --jsonl '{ print count(@"t"), count(@"o"), count(@"none"), @"t.-1", ("x" in @"o"), ("y" in @"o") }' 2>&1
3 1 0 c 1 0
rawk: warning: no line that was read has a member "none"
$ echo '{"t":[[1,2]],"o":{"x":null,"a.b":1,"x":null},"s":"[1]"}' | awk --jsonl '{ print count(@"o"), count(@"s"), count($0), "x" in @"o", "a.b" in @"o", 0 in @"t", 1 in @"t", @"t.-1.-2", "[" @("t." (-2)) "]" }'
2 0 3 1 1 1 0 1 []
$ awk 'BEGIN { a[1]; a[2][1]; count = 5; print count(a), count(a[2]), count(none), count("[1,2,3]"), count("x"), count }'
2 1 0 3 0 5
$ awk 'function count(x) { return "mine" } BEGIN { print count(1) }'
mine

# count sees the elements that a read has created
$ seq 3 | awk '{ s[count(seen) seen[$1]] = s[count(seen) seen[$1]] + 1 } END { for (k in s) print k, s[k] }'
0 
1 1
2 2
3 3

# for has the order of the line, unless the program asks for another
$ echo '{"items":[{"sku":"p","n":2},{"sku":"q","n":1}],"h":{"k":"v"}}' | awk --jsonl '{ for (i in @"items") print i, @("items." i ".sku"); for (k in @"h") print k }'
0 p
1 q
k
$ echo '{"o":{"b":3,"2":1,"1":2},"n":5}' | awk --jsonl '{ for (k in @"o") printf "%s ", k; for (k in @"n") print "never"; PROCINFO["sorted_in"] = "@val_num_asc"; for (k in @"o") printf "%s,", k; print "" }'
b 2 1 2,1,b,
$ seq 200 | sed 's/.*/{"t":[&,1],"o":{"k&":1}}/' | awk --jsonl '{ for (i in @"t") s += @("t." i); n += count(@"t"); h += "k7" in @"o" } END { print s, n, h }'
20300 400 1
$ awk --table '{ for (k in @"a") print k }' 2>&1
rawk: command line:1: error: a column is not an array; only a member of JSON input can be one
    { for (k in @"a") print k }
                ^
[1]

# length of an array or an object gets one warning, and its advice works
$ printf '%s\n' '{"t":"[1]"}' '{"t":["a","b"]}' '{"t":{}}' > f; awk --jsonl '{ print length(@"t") }' f 2>err; cat err; awk --jsonl '{ print count(@"t"), length(@"t" "") }' f 2>&1
3
9
2
rawk: command line:1: warning: `length` gives the characters of a JSON array or object; for its elements write `count(@"t")`, or else `length(@"t" "")`
0 3
2 9
0 2

# A quadratic algorithm would time out
$ echo "{\"t\":[$(seq -s , 20000)],\"o\":{$(seq 20000 | sed 's/.*/"k&":0/' | paste -s -d , -)}}" | awk --jsonl '{ t = @"t"; for (i = 1; i <= count(@"t") && i <= count(t); i++) { s += @("t." (-i)); n += ("k" i) in @"o" } for (k in @"o") rename("o." k, "o.x" k); for (k in @"o") delete @("o." k); while (count(@"t")) delete @"t.0"; print s, n, $0 }'
200010000 20000 {"t":[],"o":{}}

# from_json and then to_json give the same document
$ echo '{"a":[],"b":{"1":"x"},"c":[1,null],"z":{"k":{},"2":"","1":true}}' | awk -l json '{ json::from_json($0, v); print json::to_json(v, 1); print json::to_json(v); print json::to_json(v["c"], 0) }'
{"a":[],"b":{"1":"x"},"c":[1,null],"z":{"k":{},"2":"","1":true}}
{"a":[],"b":{"1":"x"},"c":[1,null],"z":{"k":{},"2":"","1":true}}
{"1":1,"2":null}
$ awk -l json 'BEGIN { json::from_json("[1,2]", v); delete v[1]; print json::to_json(v); json::from_json("{}", v); split("a", v); print json::to_json(v, 1) }'
{"2":2}
["a"]
