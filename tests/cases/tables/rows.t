# A table's row is a list of named cells.

# Drop, rename and add columns
$ printf 'a,b,c\n1,"x,y",3\n' | awk --table '{ delete @"a"; print }'
b,c
"x,y",3
$ printf 'a,b,c\n1,2,3\n4,5,6\n' | awk --table '{ delete @"a"; delete @"c"; print @"b", NF }'
b,NF
2,1
5,1
$ printf 'a,b,c\n1,2,3\n4,5,6\n' | awk --table '{ print; delete @"b" }'
a,b,c
1,2,3
4,5,6
$ printf 'id,tmp_1,tmp_2\n1,2,3\n' | awk --table '{ for (i in FIELDS) if (FIELDS[i] ~ /^tmp/) delete @(FIELDS[i]); print }'
id
1
$ printf 'color,n\nred,1\nblue,2\n' | awk --table '{ rename("color", "colour"); print }'
colour,n
red,1
blue,2
$ printf 'who;pin;town\r\nAda;77;Ulm\r\n' > f; awk -i inplace --table '{ delete @"pin"; print }' f; tr '\r' '~' < f
who;town~
Ada;Ulm~

# A row in a print is its cells, also after it has been stored. Any change to its text makes it a plain string
$ printf 'a,b\n1,"x,y"\n' | awk --table '{ print NR, $0 }'
NR,a,b
1,1,"x,y"
$ printf 'a,b\n1,2\n' | awk --table '{ sum = @"a" + @"b"; print $0, sum }'
a,b,sum
1,2,3
$ printf 'k,v\nx,1\ny,5\nx,3\n' | awk --table '@"v" > best[@"k"] { best[@"k"] = @"v"; row[@"k"] = $0 } END { for (k in row) print row[k] }'
k,v
x,3
y,5
$ printf 'id;tier\n7;gold\n' > l; printf 'order,customer\n1,7\n' > r; awk --table -v OFS=, 'NR == FNR { t[@"id"] = $0; next } { print $0, t[@"customer"] }' l r
order,customer,id,tier
1,7,7,gold
$ printf 'a,b\n1,2\n' | awk --table '{ raw = $0 ""; print NR, raw }'
NR,raw
1,"1,2"

# The header describes the rows below it, and its names differ
$ printf 'a,b,c\n1,2,3\n' | awk --table '{ for (i = 2; i <= NF; i++) printf "%s%s", $i, (i < NF ? OFS : ORS) }'
b,c
2,3
$ printf 'v\n1\n2\n' | awk --table '{ s[NR] = @"v" } END { print s[1], s[2] }'
s,s_2
1,2
$ printf 'v\n1\n2\n' | awk --table '{ s += @"v" } END { print rows = NR, mean = s / NR }'
rows,mean
2,1.5
$ printf 'a\nx\n' | awk --table '{ n[@"a"]++ } END { print "a", "count"; for (k in n) print k, n[k] }'
a,count
x,1
$ printf 'a\nx\n' | awk --table '{ c[@"a"] } END { printf "key"; for (j in c) printf ",%s", j; print "" }' | tail -n 1
key,x

# Where rawk cannot know the right header, it says so: cells moved by number, a row of another width, FIELDS assigned
$ printf 'a,b,c\n1,2,3\n' | awk --table '{ $2 = $3; NF = 2; print }' 2>&1
rawk: warning: cells were moved by number, but the header's names stay where they were; drop a column with delete @"name", and reorder columns with print @"b", @"a"
a,b
1,3
$ printf 'a,b\nx,y\n' | awk --table '{ $0 = NR "," $0; print }' 2>&1
a,b
rawk: warning: a row that was assigned to $0 has another number of cells than the header; to add a cell, print it beside the row, as in print NR, $0, or assign @"name"
1,x,y
$ printf 'a,b\n1,2\n' | awk --table 'NR == 1 { FIELDS[1] = "z" } 1' 2>&1
rawk: warning: assigning FIELDS does not change the header; call rename("a", "z") for each row
a,b
1,2

# A command that redirects its output gets the header itself; `print | "sort"` keeps it on top
#case skips windows: its commands are for sh
$ printf 'a,b\n1,2\n' | awk --table '{ print | "gzip > o.gz" }'; gzip -dc o.gz
a,b
1,2

# Files are stacked by name
$ printf 'a,b\n1,2\n' > f; printf 'b,a\n4,3\n' > g; awk --table 1 f g 2>&1
a,b
1,2
3,4
$ printf 'a,b\n1,2\n' > f; printf 'c,a\n5,3\n' > g; awk --table --union 1 f g 2>&1
a,b,c
1,2,
3,,5
$ printf 'a,b\n1,2\n' > f; printf 'c,a\n5,3\n' > g; awk --table 1 f g 2>&1
a,b
1,2
rawk: warning: "g" has columns that the header lacks: "c"; their cells go last, and --union would name them
3,,5

# Cells that the program did not touch stay as they came, and none is overwritten or dropped
$ printf 'id\tnote\n1\t27" screen\n' | awk --table '{ @"id"++; print }' | tr '\t' '|'
id|note
2|27" screen
$ printf 'id,t\n1,a,KEEP\n' | awk --table '{ @"n" = 0; print }' 2>/dev/null
id,t,n
1,a,0,KEEP
$ printf 'a,b\n1,x\n' | awk --csv -H '{ sub(/x/, "q"); print @"a" "|" @"b"; @"n" = 1 }'
1|q
$ printf 'a;b\n1;x\n' | awk --table -v OFS=, '{ @"a" = 2; sub(/x/, "q"); print }'
a,b
2,q
$ printf 'a;b\n1;2\n' > f; : > g; printf 'a,b\n5,6\n' > h; awk --table 1 f g h
a;b
1;2
5;6

# A changed row is read by its new names, and FIELDS stays the file's header
$ printf 'a,b,c\n1,2,3\n' | awk --table '{ delete @"a"; rename("B", "d"); @"d" += @"c"; @("e") = FIELDS[1]; print }' 2>&1
d,c,e
5,3,a
$ printf 'a,b\n1,2\n' | awk --table '{ delete @"a"; delete @"a"; print @"a" }' 2>&1
rawk: command line:1: error: the column "a" has been deleted from this row, or renamed (FILENAME=- FNR=1)
    { delete @"a"; delete @"a"; print @"a" }
                                      ^
[2]
$ printf 'a,b\n1,2\n' | awk --table '{ delete @"z" }' 2>&1
rawk: command line:1: error: no column is named "z"; the columns are "a", "b" (FILENAME=- FNR=1)
if a title stands above the header, pass over it with --skip-lines N
    { delete @"z" }
             ^
[2]
$ printf 'a,b\n1,2\n' | awk --table '{ rename("a", "b") }' 2>&1
rawk: command line:1: error: cannot rename "a": the row already has a column "b"; delete that first (FILENAME=- FNR=1)
    { rename("a", "b") }
      ^
[2]
$ printf 'a,b\n1,2\n' | awk --table '{ rename("a", "t"); rename("b", "a"); rename("t", "b"); print }' 2>&1
b,a
1,2
$ printf 'a,b\n1,2\n' > f; awk --csv -H -i inplace '{ delete @"a"; print }' f 2>&1 | head -n 1; cat f
rawk: command line:1: error: the edited file would keep its old header; to change its columns, add --keep-header (FILENAME=f FNR=1)
a,b
1,2

# A cell that only some rows lose stays empty under its name
$ printf 'a,b\n1,2\n3,4\n' | awk --table 'NR == 2 { delete @"a" } 1' 2>&1
a,b
1,2
,4

# Ragged rows are padded, and keep their surplus cells
$ printf 'a,b\n1\n2,3,4\n' | awk --table '{ print $0, NR }' 2>/dev/null
a,b,NR
1,,1
2,3,2,4
$ printf 'a,b\n1\n2,3,4\n' | awk --table '{ delete @"a"; print }' 2>/dev/null
b
""
3,4

# A stored row is a string like any other, however short it is
$ printf 'a\n7\n' | awk --table '{ r = $0; n[r]++; n[7]++; n["7"]++; s = r r; print n[7], length(n), r == 7, r == "7", s, split("172", p, r), r + 1 }' | tail -n 1
3,1,1,1,77,2,8
$ printf 'a,b\n1,2\n3,4\n' | awk --table 'NR == 1 { first = $0 } END { $0 = first; @"b"++; print }' 2>&1
a,b
1,3

# The header names computed columns, and comes from the program if that prints one as wide as its rows
$ printf 'a,b\n1,2\n' | awk --table -v c=B '{ want[1] = "a"; i = 1; print @(c), @(want[i]) }' 2>&1
b,a
2,1
$ printf 'a,b\n1,2\n' | awk --table 'BEGIN { print "x", "y" } 1' 2>&1
x,y
1,2
$ printf 'a,b\n1,2\n' | awk --table 'BEGIN { print "report", "of", "today" } 1' 2>&1
report,of,today
a,b
1,2
$ printf 'a,b\n1,2\n' | awk --table '{ for (i = NF; i > 1; i--) printf "%s,", $i; print $1 }' 2>&1
b,a
2,1
#case skips windows: its commands are for sh
$ printf 'a,b\n2,1\n' | awk --table '{ print | "sort 2> /dev/null" }' 2>&1
a,b
2,1

# Each output is stacked by the names of its own header
$ printf 'k,v\nx,1\n' > f; printf 'v,k\n2,y\n3,x\n4,y\n' > g; awk --table '{ print > (@"k" ".csv") }' f g; cat x.csv y.csv
k,v
x,1
x,3
v,k
2,y
4,y
$ printf 'a,b\n1,2\n' > f; printf 'b;a\n4,5;3\n' > g; awk --table '{ print FILENAME, $0 }' f g 2>&1
FILENAME,a,b
f,1,2
g,3,"4,5"

# --union reads ahead in pipes too, and keeps the order of the files whichever row comes first
$ printf 'a,b\n1,2\n' > f; : > e; printf 'c,a\n5,3\n' | gzip | awk --table --union '@"c" > 0' f e - 2>&1
a,b,c
3,,5
$ printf 'a,b\n1,2\n' > f; awk --table --union 1 f missing 2>&1
a,b
1,2
rawk: error: cannot open "missing": No such file or directory
[2]
$ awk --union 1 2>&1
rawk: --union needs a table, as with --table or -H
rawk --help lists the options
[1]

# A lookup that finds nothing in an array of rows gives empty cells, also in the first row.
$ printf 'k,v,w\n2,"x,y",z\n' > r; printf 'k,n\n1,a\n2,b\n3,c\n' > l; awk --table 'NR == FNR { r[@"k"] = $0; next } { print $0, r[@"k"], FNR }' r l 2>&1
k,n,k_2,v,w,FNR
1,a,,,,1
2,b,2,"x,y",z,2
3,c,,,,3
$ printf 'k,v,w\n2,"x,y",z\n' > r; printf 'k,n\n1,a\n2,b\n3,c\n' > l; awk --table 'NR == FNR { r[@"k"] = $0; next } { print $0, (@"k" in r ? r[@"k"] : "") }' r l 2>&1
k,n,k_2,v,w
1,a,,,
2,b,2,"x,y",z
3,c,,,
$ printf 'k,v,w\n2,"x,y",z\n' > r; printf 'k,n\n1,a\n2,b\n3,c\n' > l; awk --table 'NR == FNR { r[@"k"] = @"v"; next } { print $0, r[@"k"] }' r l 2>&1
k,n,r
1,a,
2,b,"x,y"
3,c,
$ printf 'k v\n2 x\n' > r; printf 'k\n1\n2\n' | awk --keep-header 'NR == FNR { r[@"k"] = $0; next } { print FNR, r[@"k"], "." }' r - 2>&1
FNR k v column 4
1   .
2 2 x .
# A loop that deletes columns cannot be bounded by NF.
$ printf 'a,t1,t2\n1,2,3\n' | awk --table '{ for (i = 1; i <= NF; i++) if (FIELDS[i] ~ /^t/) delete @(FIELDS[i]); print }' 2>&1
rawk: command line:1: warning: each `delete` lowers NF, so this loop misses the last columns; write `for (i in FIELDS)`
    { for (i = 1; i <= NF; i++) if (FIELDS[i] ~ /^t/) delete @(FIELDS[i]); print }
                       ^
a,t2
1,3
$ printf 'a,t1,t2\n1,2,3\n' | awk --table '{ for (i = NF; i >= 1; i--) if (FIELDS[i] ~ /^t/) delete @(FIELDS[i]); print }' 2>&1
a
1
# Text that is computed from the row is one cell.
$ printf 'k,n\n1,a\n' | awk --table '{ print $0 ",x" }' 2>&1
rawk: command line:1: warning: text that is computed from `$0` is written as one cell; to add a cell, write `print $0, x`; to change the row, assign its cells or `$0`
    { print $0 ",x" }
               ^
column 1
"1,a,x"
$ printf 'k,n\n1,a\n' | awk --table '{ print toupper($0) }' 2>&1
rawk: command line:1: warning: text that is computed from `$0` is written as one cell; to add a cell, write `print $0, x`; to change the row, assign its cells or `$0`
    { print toupper($0) }
            ^
column 1
"1,A"
$ printf 'k,n\n1,a\n' | awk --table '{ $0 = toupper($0); print }' 2>&1
k,n
1,A
$ printf 'k,n\n1,a\n' | awk --table '{ print $0 "" }' 2>&1
column 1
"1,a"

# A stored row that is changed is plain text. Printing it gets a warning, and each way that it names works
$ printf 'x,y\na,2\n' | awk --table '{ r = $0; sub(/a/, "b", r); print r }' 2>&1
rawk: command line:1: warning: this makes a row plain text, which is written as one cell; to keep its cells, assign the row to `$0` and change that; for one cell, print the text with `""` appended
    { r = $0; sub(/a/, "b", r); print r }
              ^
r
"b,2"
$ printf 'x,y\na,2\n' | awk --table '{ r = $0 } END { $0 = r; sub(/a/, "b"); print }' 2>&1
x,y
b,2
$ printf 'x,y\na,2\n' | awk --table '{ r = $0; sub(/a/, "b", r); print r "" }' 2>&1
column 1
"b,2"
$ printf 'x,y\na,2\n' > f; for p in '{ t[NR] = $0 } END { gsub(/a/, "b", t[1]); print t[1] }' 'function f(r) { sub(/a/, "b", r); return r } { print f($0) }' '{ r = $0; r = r ",z"; print r }' '{ r = $0; print toupper(r) }' '{ print gensub(/a/, "b", 1) }' '{ print replace($0, "a", "b") }'; do awk --table "$p" f 2>&1 | grep -c 'warning.*one cell'; done | uniq -c
      6 1

# There is no warning if the changed text is not printed, if it is another variable or element, or without CSV output
$ printf 'x,y\na,2\n' > f; awk --table 'function f(r) { sub(/a/, "b", r); return r } { r = s = t["row"] = $0; t["n"] = 1; gsub(/,/, "", s); print r, length(s), f(@"x"), "n" t["n"] }' f 2>&1; awk --csv -H '{ r = $0; sub(/a/, "b", r); print r }' f 2>&1
x,y,column 3,column 4,column 5
a,2,2,b,n1
b,2

# `getline var` reads plain text
$ printf 'x,y\n1,2\n3,4\n' | awk --table '{ getline r; print r }' 2>&1
rawk: command line:1: warning: `getline` into a variable gives plain text, which is written as one cell; for the row, write `getline` alone and store `$0`; for one cell, print the variable with `""` appended
    { getline r; print r }
      ^
r
"3,4"
$ printf 'x,y\n1,2\n3,4\n' | awk --table '{ getline; r = $0; print r }' 2>&1
x,y
3,4

# A row stays a row as a branch of `?:` in an argument, and through an indirect call
$ printf 'x,y\n1,2\n' | awk --table 'function same(r) { return r } { f = "same"; print same(NR ? $0 : ""); print @f($0) }' 2>&1
x,y
1,2
1,2
