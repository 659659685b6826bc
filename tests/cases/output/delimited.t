# --to csv and --to tsv.

# Cells are quoted where they need it, and only there
$ printf 'a;b\n"x";"p,q"\n"say ""hi""";"1\n2"\n' | awk --from csv --to csv 1
a,b
x,"p,q"
"say ""hi""","1
2"
$ printf 'a\n""\n' | awk --table --to csv 1
a
""
$ printf 'x,y 1\n' | awk --to csv '{ print name = $1, $2 }'
name,column 2
"x,y",1
$ printf 'x,y 1\n' | awk --to csv 1
column 1,column 2
"x,y",1

# The separator and the line end
$ echo '{"a":"x;y","b":"p,q"}' | awk --jsonl --to csv --csv-separator ';' 1
a;b
"x;y";p,q
$ printf 'a,b\nx|y,2\n' | awk --from csv --to csv -v OFS='|' -v ORS='\r\n' 1 | tr '\r' '<'
a|b<
"x|y"|2<
$ echo '{"=a":"=1+1","n":-2}' | awk --jsonl --to csv --csv-output=spreadsheet 1
'=a,n
'=1+1,-2
$ printf 'item;price\ntea;1.002,5\n' | awk --from csv --number-format 1.234,5 --to tsv '{ print $0, third = @"price" / 4 }'
item	price	third
tea	1.002,5	250,625

# TSV writes tabs and line ends as escapes, and says so. A backslash or a quote stays as it is
$ printf 'a,b\n"x\ty","p\nq"\n' | awk --table --to tsv 1 2>&1 | tr '\t' '|'
a|b
x\ty|p\nq
rawk: warning: TSV cannot hold a tab or a line break in a cell, so they are written as \t, \n and \r; --to csv keeps them
$ printf 'a,b\nC:\\new,"5"" nail"\n' | awk --table --to tsv 1 2>&1 | tr '\t' '|'
a|b
C:\new|5" nail
$ printf '%s\n' '{"a":"x\ty"}' | awk --jsonl --to tsv --union 1 2>&1
rawk: warning: TSV cannot hold a tab or a line break in a cell, so they are written as \t, \n and \r; --to csv keeps them
a
x\ty

# A JSON record becomes a row with dotted names. Later records are placed by name
$ printf '%s\n' '{"a":1,"u":{"n":"x,y","g":{"h":"\u00e9"}},"ok":true,"t":[1,2],"e":{}}' '{"ok":false,"a":2}' '{"u":null}' '{"u":{}}' | awk --jsonl --to csv 1 2>&1
a,u.n,u.g.h,ok,t,e
1,"x,y",é,true,"[1,2]",{}
2,,,false,,
,,,,,
,,,,,
$ echo '{"a.b":1,"a":{"b":2},"id":3,"ID":4,"x":NaN}' | awk --jsonl --to csv 1
a.b,a.b_2,id,ID,x
1,2,3,4,NaN
$ echo '{"a":1,"u":{"b":true}}' | awk --jsonl --to csv '{ print @"u", @"u.b", @"a" }'
u,u.b,a
"{""b"":true}",true,1
$ echo '{"a":1,"u":{"b":2}}' | awk --jsonl --to csv '{ delete @"a"; @"u.c" = 3; last = $0 } END { print NR, last }'
NR,u.b,u.c
1,2,3
$ echo '[[1,"a"],[2,"b"]]' | awk --from json --to csv 1 2>/dev/null
column 1,column 2
1,a
2,b
$ echo '{"a":{"b":1}}' | awk --from auto --to csv '{ row = $0; print NR, $0; print NR, row }'
NR,a.b
1,1
1,1

# A name that the header lacks is an error, unless --union gives the header every name
$ printf '%s\n' '{"a":1}' '{"A":2}' | awk --jsonl --to csv 1 2>err; echo $?; head -1 err
a
1
2
rawk: command line:1: error: the header has been written, and has no column "A"; add --union to give the header the columns of all the rows (FILENAME=- FNR=2)
$ printf '%s\n' '{"a":1,"u":null}' '{"b":2,"u":{"c":3}}' '{"z":null}' | awk --jsonl --to csv --union 1
a,b,u.c,z
1,,,
,2,3,
,,,
$ printf 'a=1\nb=2 a=3\n' | awk --from logfmt --to csv --union 1
a,b
1,
3,2
$ printf 'a,b\n1,2\n' > one.csv; printf 'c,A\n5,3\n' > two.csv; awk --from csv --to csv 1 one.csv two.csv 2>err; head -1 err; awk --from csv --to csv --union 1 one.csv two.csv
a,b
1,2
rawk: command line:1: error: the header has been written, and has no column "c"; add --union to give the header the columns of all the rows (FILENAME=two.csv FNR=1)
a,b,c
1,2,
3,,5
$ printf 'a,b\n1,2\n' > one.csv; echo '{"c":5,"a":3}' > two.jsonl; awk --from auto --to csv --union 1 one.csv two.jsonl
a,b,c
1,2,
3,,5

# Printed values stand by position. A short row is padded, and a long one keeps its cells, with a warning
$ printf 'a b\nc\nd e f\n' | awk --to csv 1 2>&1
column 1,column 2
a,b
c,
rawk: warning: a row has more cells than the header, and they go last
d,e,f
$ printf 'a b\nc\nd e f\n' | awk --to csv --union 1 2>&1
column 1,column 2,column 3
a,b,
c,,
d,e,f
$ printf 'k,n\nx,1\n' | awk --from csv --to csv '{ print @"k", @"n"; sum += @"n" } END { print "total", sum }'
k,n
x,1
total,1
$ printf '%s\n' '{"a":1,"b":2}' '{"b":4,"a":3}' | awk --jsonl --to csv '{ print $1, $2 }' 2>&1
a,b
1,2
rawk: warning: $1 is not "a" in every record, as the header says; print members by name
4,3
$ printf '%s\n' '{"a":1,"b":2}' '{"b":4,"a":3}' | awk --jsonl --csv-output --keep-header '{ print $1, $2 }' 2>&1
a,b
1,2
rawk: warning: $1 is not "a" in every record, as the header says; print members by name
4,3
$ printf 'a,b\n1,2\n' > one.csv; printf 'b,a\n4,3\n' > two.csv; awk --from csv --to csv '{ print $1 }' one.csv two.csv 2>&1
a
1
rawk: warning: "two.csv" gives the columns "b", but the header says "a"; print them by name
4

# Without rows there is still a header, if the names are known
$ printf 'a,b\n1,2\n' | awk --from csv --to csv '@"a" > 5'
a,b
$ awk --to csv '{ n[$1]++ } END { for (key in n) print key, n[key] }' /dev/null
key,n
$ awk --jsonl --to csv 1 /dev/null

# The program's own header or title
$ printf 'x 1\n' | awk --to csv 'BEGIN { print "Report"; print "name", "count" } { print $1, $2 }'
Report
name,count
x,1
$ printf 'a,b\n1,2\n' | awk --from csv --to csv 'BEGIN { print "x", "y" } 1'
x,y
1,2
$ awk --to csv 'BEGIN { print "a", "b" }'
column 1,column 2
a,b

# printf writes its text as it is. A program that has no print is told so
$ printf 'x 1\n' | awk --to csv '{ print name = $1 } END { printf "%d rows\n", NR }' 2>&1
name
x
1 rows
$ printf 'x 1\n' | awk --to csv '{ printf "%s,%d\n", $1, $2 }' 2>&1
x,1
rawk: warning: --to csv does not apply to printf; print the values, as in print name, price = sprintf("%.2f", x)
$ echo '{"a":1}' | awk --jsonl --to csv --union '1; END { printf "done\n" }' 2>err; head -1 err
a
1
rawk: command line:1: error: the rows are held until the end, so printf cannot write among them; print the values, as in print name, price = sprintf("%.2f", x) (FILENAME=- FNR=1)
