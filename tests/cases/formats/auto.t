# --from auto gives each file its own format, by its name or else by its first line.

# By name, also under the extension of a compressor
$ printf 'a\tb\n"1\t2\n' | gzip > f.TSV.gz; printf 'a;b\n"3;";4\n' > g.csv; printf '[{"a":5,"b":6}]' > h.json; echo '{"b":8,"a":7}' > i.ndjson; awk --from auto '{ print FILENAME, @"a", @"b", $1, NF }' f.TSV.gz g.csv h.json i.ndjson 2>&1
f.TSV.gz "1 2 "1 2
g.csv 3; 4 3; 2
h.json 5 6 5 2
i.ndjson 7 8 8 2

# By contents
$ for text in '{"a":1}' '\n\n {\n"a": 1\n}' '[\n{"a":1}]' '[{"a":1}]' 'a\n1' '[x]|a\n0|1' '{b},a\n0,1'; do printf "$text" | awk --from auto '{ print @"a" }' 2>&1; done
1
1
1
1
1
1
1
$ printf '{"a":1}\n' | iconv -t utf-16 | gzip | awk --from auto '{ print @"a" }' 2>&1
1
$ printf 'title\n# note\n{"a":1}\n' | awk --from auto --skip-lines 1 --comment '#' '{ print @"a" }' 2>&1
1
$ echo '{"items":[{"a":1},{"a":2}]}' | awk --from auto --each items '{ print @"a" }' 2>&1
1
2
$ : > f; : > g.json; awk --from auto 'END { print NR }' f g.json 2>&1
0

# CSV joins JSON, in either order, and neither is blamed for the other's names
$ printf 'id,name\n7,"Lee, Ada"\n' > users; echo '{"user":{"id":7},"ms":5}' > events; awk --from auto 'ARGIND == 1 { name[@"id"] = @"name"; next } { print name[@"user.id"], @"ms" }' users events 2>&1; awk --from auto 'ARGIND == 1 { ms[@"user.id"] = @"ms"; next } { print @"name", ms[@"id"] }' events users 2>&1
Lee, Ada 5
Lee, Ada 5

# getline follows its own input's format, and the main input then gets its own back
$ printf 'a,b\n1,2\n3,4\n' > f; printf '{"b":"x","a":"y"}\n{"a":"z"}\n' > g; awk --from auto '{ print @"a"; getline < "g"; print NF, @"a" }' f 2>&1; awk --from auto '{ print @"a"; getline < "f"; print NF, @"a" }' g 2>&1
1
2 y
3
1 z
y
2 a
z
2 1
#case skips windows: its commands are for sh
$ printf 'a,b\n1,2\n' | awk --from auto '{ "echo \"{\\\"b\\\":9}\"" | getline; print @"b" }' 2>&1
9

# A changed row keeps its file's format, in place too
$ printf 'a;b\n1;"x;"\n' > f; echo '{"a":1}' > g; printf 'a\tb\n1\t"\n' > h.tsv; awk --from auto '{ @"a"++ } 1' f g h.tsv; awk -i inplace --from auto '{ @"a"++ } 1' f g h.tsv; cat f g h.tsv
2;"x;"
{"a":2}
2	"
a;b
2;"x;"
{"a":2}
a	b
2	"
$ echo '[{"a":1}]' > f; awk -i inplace --from auto 1 f 2>&1; cat f
rawk: error: cannot edit "f" in place: --from json would rewrite it as JSON Lines
[{"a":1}]

# END does not read one file's row in another's format
$ echo '{"a":1}' > f; echo 'a,b' > g; awk --from auto 'END { print "<" $0 ">", NF; $2 = "x"; print }' f g 2>&1
<> 0
,x

# Many small files of mixed formats
$ for i in $(seq 30); do printf 'n\n%s\n' $i > $i.a; printf '{"n":%s}\n' $i > $i.b; printf '[{"n":%s}]' $i > $i.c; done; awk --from auto '{ s += @"n" } END { print NR, s }' *.a *.b *.c; awk --from auto '{ s += @"n" } END { print NR, s }' *.?
90 1395
90 1395

# Damage is reported as in the format itself
$ printf '[{"a":1},\n{"a":' | awk --from auto '{ print @"a" }' 2>&1; echo $?
1
rawk: error: -:2:6: the JSON is truncated: it ends inside an object
2

# Arrays and booleans of JSON files work as under --from jsonl
$ echo '{"t":[5,6],"ok":true}' | awk --from auto '{ for (i in @"t") s += @("t." i); @"ok" = s > 20; print s, count(@"t"), 1 in @"t"; print }' 2>&1; printf 't\n1\n' | awk --from auto '{ print count(@"t") }' 2>&1 | sed 1q
11 2 1
{"t":[5,6],"ok":false}
rawk: command line:1: error: a column is not an array; only a member of JSON input can be one (FILENAME=- FNR=1)
