# --from parquet. tests/binary_tables/ has large and damaged files, and tests/peers/check_parquet.py compares with pyarrow.
#file uses parquet

# --table knows Parquet by its contents, and writes CSV
$ cp "$SAMPLES/trips.parquet" f; awk --table 1 f
id,city,fare,paid,day,start,stops,driver
9007199254740993,Oslo,12.50,true,2026-03-01,2026-03-01T08:30:00Z,"[1,2]","{""name"":""Ada"",""stars"":4.5}"
2,"Lima, PE",,false,2026-03-02,2026-03-02T23:59:59.25Z,[],
3,Oslo,7.25,true,,,,"{""name"":""Bo"",""stars"":null}"
$ awk --table 1 "$SAMPLES/types.parquet"
text,unsigned,single,double,decimal,date,time,local,uuid,bytes,map
12,18446744073709551615,1.1,1,-0.05,1969-12-31,00:00:00.001,2026-03-01T08:30:00.123456789,00000000-0000-0000-0000-0000000000ff,text,"{""1"":[""a"",null]}"
"",0,+inf,1e-7,100000000000000000000000000000000000000000000000000.00,+10000-01-01,23:59:59,1969-12-31T23:59:59.999999999,,\xff00,{}
[1],,+nan,-2.5e+300,,,,,,,
$ awk --table --csv-separator ';' '{ print @"city", @"fare" } NR == 2 { print }' "$SAMPLES/trips.parquet"
city;fare
Oslo;12.50
Lima, PE;
2;Lima, PE;;false;2026-03-02;2026-03-02T23:59:59.25Z;[];
Oslo;7.25

# Booleans, nulls and nested values act as in JSON
$ awk --from parquet '@"paid" { fare[@"city"] += @"fare"; last = @"driver.name" } END { for (c in fare) print c, fare[c], last }' < "$SAMPLES/trips.parquet"
Oslo 19.75 Bo
$ awk --table '{ print @"paid" == true, $4 == false, !$4, @"fare" == "", count(@"stops") }' "$SAMPLES/trips.parquet"
column 1,column 2,column 3,column 4,column 5
1,0,0,0,2
0,1,1,1,0
1,0,0,0,0
$ awk --table '{ print @"driver.stars", @"Driver.name", @("stops." (-1)), @"driver.none" }' "$SAMPLES/trips.parquet"
driver.stars,Driver.name,column 3,driver.none
4.5,Ada,2,
,,,
,Bo,,
$ awk --table '{ delete @"city"; rename("driver", "who"); print @"who.name", @"paid" }' "$SAMPLES/trips.parquet"
who.name,paid
Ada,1
,0
Bo,1
$ awk --table 'NR > 3 { print @"driver.name" }' "$SAMPLES/trips.parquet"
driver.name
$ awk --table '{ @"driver.name" = "x" }' < "$SAMPLES/trips.parquet" 2>&1 | head -1
rawk: command line:1: error: cannot assign "driver.name", which is inside the nested column "driver"; assign a column (FILENAME=- FNR=1)
$ awk --table '{ print @"city.name" }' < "$SAMPLES/trips.parquet" 2>&1 | head -1
rawk: command line:1: error: no column is named "city.name"; the columns are "id", "city", "fare", "paid", "day", "start", "stops", "driver" (FILENAME=- FNR=1)
$ awk --table '@"paid" == "true" { n++ }' "$SAMPLES/trips.parquet" 2>&1
rawk: command line:1: warning: `@"paid"` is a boolean, which never equals the string "true"; write true without quotes

# Types reach JSON output: in whole rows, in printed values, and in rows that are changed or stored
$ awk --from parquet --to jsonl 1 "$SAMPLES/trips.parquet"
{"id":9007199254740993,"city":"Oslo","fare":12.50,"paid":true,"day":"2026-03-01","start":"2026-03-01T08:30:00Z","stops":[1,2],"driver":{"name":"Ada","stars":4.5}}
{"id":2,"city":"Lima, PE","fare":null,"paid":false,"day":"2026-03-02","start":"2026-03-02T23:59:59.25Z","stops":[],"driver":null}
{"id":3,"city":"Oslo","fare":7.25,"paid":true,"day":null,"start":null,"stops":null,"driver":{"name":"Bo","stars":null}}
$ awk --from parquet --to jsonl '{ print @"text", @"single", @"map", @"map.1" }' "$SAMPLES/types.parquet"
{"text":"12","single":1.1,"map":{"1":["a",null]},"map.1":["a",null]}
{"text":"","single":"+inf","map":{},"map.1":null}
{"text":"[1]","single":"+nan","map":null,"map.1":null}
$ awk --table --to jsonl '{ for (i = 5; i <= 6; i++) delete @(FIELDS[i]); @"city" = NR; @"tag" = "7"; row[NR] = $0 } END { for (i = 1; i < NR; i++) print row[i] }' "$SAMPLES/trips.parquet"
{"id":9007199254740993,"city":1,"fare":12.50,"paid":true,"stops":[1,2],"driver":{"name":"Ada","stars":4.5},"tag":"7"}
{"id":2,"city":2,"fare":null,"paid":false,"stops":[],"driver":null,"tag":"7"}
$ awk --from parquet --to jsonl '{ n[@"stops"]++; stops[NR] = @"stops" } END { for (i in stops) print stops[i], n["[]"] }' "$SAMPLES/trips.parquet"
{"stops":[1,2],"n":1}
{"stops":[],"n":1}
{"stops":null,"n":1}
$ awk --describe --to csv "$SAMPLES/trips.parquet"
column,type,filled,empty,distinct,min,max,mean
id,integer,3,0,3,2,9007199254740993,3002399751580332
city,text,3,0,2,"Lima, PE",Oslo,
fare,number,2,1,2,7.25,12.50,9.875
paid,boolean,3,0,2,false,true,
day,text,2,1,2,2026-03-01,2026-03-02,
start,text,2,1,2,2026-03-01T08:30:00Z,2026-03-02T23:59:59.25Z,
stops,json,2,1,2,,,
driver,json,2,1,2,,,

# A program that reads only CSV has no true and false, and -v overrides them
$ printf 'a\n1\n' | awk --table '{ print a = "[" true "]" }'; awk --table -v true=7 'NR == 1 { print a = "[" true "]" }' "$SAMPLES/trips.parquet"
a
[]
a
[7]

# Numbers keep their digits, and their notation
$ awk -M --from parquet '{ sum += @"id" } END { print sum }' "$SAMPLES/trips.parquet"
9007199254740998
$ awk --from parquet --number-format 1.234,5 '{ sum += @"fare" } END { print sum * 4 }' "$SAMPLES/trips.parquet"
79
$ awk --from parquet '{ print @"single" * 2 }' "$SAMPLES/types.parquet"
2.2
+inf
+nan

# Each way to see a column that the program does not name
$ for p in '{ print $2 }' '{ i = 2; print $i }' '{ print @("ci" "ty") }' '/Lima/ { print "yes" }' '{ print length }' 'NR == 1 { getline line; print line }' \
> '{ f = "length"; print @f() }' 'sub(/Oslo/, "x") { print "yes" }' '{ print NF, $NF }' '{ row = $0; print substr(row, 1, 9) }'; do awk --from parquet "$p" "$SAMPLES/trips.parquet" | tail -1; done
Oslo
Oslo
Oslo
yes
54
2,"Lima, PE",,false,2026-03-02,2026-03-02T23:59:59.25Z,[],
54
yes
8 {"name":"Bo","stars":null}
3,Oslo,7.

# A row in which every named column is null is still a row
$ awk --from parquet '@"day" == "" { print NR } END { print NR }' "$SAMPLES/trips.parquet"
3
3

# From a pipe or a compressed file, through getline, and beside other formats
$ gzip < "$SAMPLES/trips.parquet" > f.gz; cat "$SAMPLES/trips.parquet" | awk --table '{ print FILENAME, @"id" }' - f.gz
FILENAME,id
-,9007199254740993
-,2
-,3
f.gz,9007199254740993
f.gz,2
f.gz,3
$ awk --from parquet -v f="$SAMPLES/trips.parquet" 'BEGIN { while ((getline < f) > 0) printf "%s %s|", @"city", !@"paid"; printf "\n" }'
city 0|Oslo 0|Lima, PE 1|Oslo 0|
$ printf 'id;paid\n2;false\n' > a.csv; awk --table '{ print @"id", paid = @"paid" ? "yes" : "no" }' a.csv "$SAMPLES/trips.parquet" a.csv
id;paid
2;yes
9007199254740993;yes
2;no
3;yes
2;yes
$ echo '{"id":2,"tip":5}' > a; cp "$SAMPLES/trips.parquet" b; awk --from auto 'ARGIND == 1 { tip[@"id"] = @"tip"; next } @"id" in tip { print @"city", tip[@"id"] }' a b
Lima, PE 5
$ printf 'id,note\n9,x\n' > a.csv; awk --table --union '{ print @"id", @"note", @"driver.name" }' "$SAMPLES/trips.parquet" a.csv 2>&1 | head -4
id,note,driver.name
9007199254740993,,Ada
2,,
3,,Bo
$ for n in 1 2 3 4 5 6 7 8; do cp "$SAMPLES/trips.parquet" f$n; done; awk --table '{ sum += @"fare" } END { print NR, sum }' f?
NR,sum
24,158

# Warnings count records
$ cp "$SAMPLES/trips.parquet" f; awk --from parquet 'NR == 2 { sum += @"city" }' f 2>&1
rawk: f: record 2: warning: "Lima, PE" in column "city" is not a plain number, and counts as 0; pass over such values with a test like ~ /[0-9]/

# Errors
$ cp "$SAMPLES/trips.parquet" f; awk -i inplace --table 1 f 2>&1; cmp f "$SAMPLES/trips.parquet"; ls
rawk: error: cannot edit "f" in place: it would be rewritten as CSV
f
$ head -c 2000 "$SAMPLES/trips.parquet" > f; awk --table 1 f 2>&1
rawk: error: cannot read "f": it ends at byte 2000 without a Parquet footer, so it is truncated
[2]
$ printf 'a,b\n' > f; awk --from parquet 1 f 2>&1; awk --from parquet 1 2>&1
rawk: error: cannot read "f": it is not a Parquet file
rawk: error: cannot read "-": it is empty, so it is not a Parquet file
[2]
$ printf 'PARE\034\0\0\0' > f; awk --table 1 f 2>&1
rawk: error: cannot read "f": it is encrypted, and rawk does not decrypt Parquet
[2]
$ printf 'PAR1\025\377\377\377\177PAR1' > f; awk --table 'BEGIN { getline < "f" }' 2>&1
rawk: command line:1: error: cannot read "f": footer: the data is damaged (it claims 2147483647 bytes, which is more than the file has)
    BEGIN { getline < "f" }
            ^
[2]
#case skips windows: TMPDIR does not name the temporary folder
$ cat "$SAMPLES/trips.parquet" | TMPDIR=/none awk --from parquet 1 2>&1
rawk: error: cannot read "-": cannot copy it to a temporary file in "/none": No such file or directory
[2]
$ awk --from parquet --skip-lines 1 1 2>&1 | head -1; awk --from parquet --encoding latin1 1 2>&1 | head -1; awk --from parquet --csv-separator ';' 1 2>&1 | head -1
rawk: --from parquet cannot be used with --skip-lines, because its records are not lines
rawk: --from parquet cannot be used with --encoding, because it is not text
rawk: --from parquet cannot be used with --csv-separator, unless CSV is written
