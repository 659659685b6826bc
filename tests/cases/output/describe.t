# --describe.

$ printf 'town,n,price,zip,none\nUlm,2,1.50,007,\nBonn,,-3,12,\nUlm,10,2e1,12,\n' | awk --describe
column  type     filled  empty  distinct  min   max     mean
town    text          3      0         2  Bonn  Ulm
n       integer       2      1         2  2     10         6
price   number        3      0         3  -3    2e1  6.16667
zip     text          3      0         2  007   12
none    empty         0      3         0
$ printf 'town,n\nUlm,2\nBonn,\nUlm,10\n' > f; awk --describe --to csv f; awk --describe --to json f
column,type,filled,empty,distinct,min,max,mean
town,text,3,0,2,Bonn,Ulm,
n,integer,2,1,2,2,10,6
[
{"column":"town","type":"text","filled":3,"empty":0,"distinct":2,"min":"Bonn","max":"Ulm","mean":null},
{"column":"n","type":"integer","filled":2,"empty":1,"distinct":2,"min":2,"max":10,"mean":6}
]

# JSON is described by its dotted names. A member that is missing or null is empty
$ printf '%s\n' '{"id":9007199254740993,"u":{"ok":true},"t":[1],"s":"1"}' '{"id":9007199254740992,"u":null}' '{"u":{"ok":false},"late":1}' | gzip | awk --describe --to csv
column,type,filled,empty,distinct,min,max,mean
id,integer,2,1,2,9007199254740992,9007199254740993,9007199254740992
u.ok,boolean,2,1,2,false,true,
t,json,1,2,1,,,
s,text,1,2,1,1,1,
late,integer,1,2,1,1,1,1
$ printf 'ms=5 level=info\nms=7\n' | awk --from logfmt --describe --to csv
column,type,filled,empty,distinct,min,max,mean
ms,integer,2,0,2,5,7,6
level,text,1,1,1,info,info,

# The options for input apply
$ printf 'a b\n1 x\n' | awk -H --describe --to csv
column,type,filled,empty,distinct,min,max,mean
a,integer,1,0,1,1,1,1
b,text,1,0,1,x,x,
$ printf 'a:b\n1:x\n' | awk -F: --describe --to csv
column,type,filled,empty,distinct,min,max,mean
a,integer,1,0,1,1,1,1
b,text,1,0,1,x,x,
$ printf 'a\n1\n' | awk --csv --describe --to csv
column,type,filled,empty,distinct,min,max,mean
a,integer,1,0,1,1,1,1
$ printf 'p;q\n1.000,5;a\n2;b\n' | awk --describe --number-format 1.234,5 --to jsonl
{"column":"p","type":"number","filled":2,"empty":0,"distinct":2,"min":2,"max":1000.5,"mean":501.25}
{"column":"q","type":"text","filled":2,"empty":0,"distinct":2,"min":"a","max":"b","mean":null}

# A file without rows, and one without names
$ printf 'a,b\n' | awk --describe --to csv
column,type,filled,empty,distinct,min,max,mean
a,empty,0,0,0,,,
b,empty,0,0,0,,,
$ awk --describe /dev/null
column  type  filled  empty  distinct  min  max  mean

# A program that is given by an option chooses the rows
$ printf 'a,b\n1,2\n3,4\n5,6\n' | awk --describe --to csv -e '@"a" > 1 { print sum = @"a" + @"b" }'
column,type,filled,empty,distinct,min,max,mean
sum,integer,2,0,2,7,11,9

# Values cannot reach the terminal
$ printf 'a\n\033[2J\n' | awk --describe
column  type  filled  empty  distinct  min      max      mean
a       text       1      0         1  \x1b[2J  \x1b[2J

$ awk --describe --sort a 2>&1
rawk: --describe cannot be used with --sort or --limit
rawk --help lists the options
[1]
