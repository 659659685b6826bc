# The header that --keep-header and --table write.

# It is written once, before the first row, and named after what is printed
$ printf 'item,n\npen,1\nink,5\n' > a; awk --csv --keep-header '@"n" > 2' a a
item,n
ink,5
ink,5
$ printf 'item,n\npen,1\n' | awk --csv --csv-output --keep-header '{ double = 2 * @"N"; print @"N", $1, double, NR + 1 }'
n,item,double,column 4
1,pen,2,2
$ printf 'item,n\npen,1\n' | awk --csv --keep-header '@"n" > 2'
item,n
$ printf 'k,v\nb,1\n' > f; awk --table '@"v" > 5 { print @"K", $NF }' f; awk --table '{ printf "%s,%.1f\n", @"k", @"v" }' f; awk --table '{ i = 2; print $i }' f
k,v
k,v
b,1.0
v
1

# --table is --csv -H --csv-output --keep-header -z, and writes the separator that it read
$ printf 'item;n\n"pen; blue";1\n' | gzip | awk --table '{ @"n" *= 3; print }'
item;n
"pen; blue";3
$ printf 'a\tb\n1\t2\n' | awk --table '{ print @"b", "x y" }' | tr '\t' '|'
b|column 2
2|x y

# It follows what is done to the record, and goes to each file and command
$ printf 'a,b,c\n1,2,3\n' > f; awk --table '{ NF = 2; print }' f; awk --table '{ $5 = 9; print }' f; awk --csv --keep-header '{ $1 = $1; print }' f
a,b
1,2
a,b,c,column 4,column 5
1,2,3,,9
a b c
1 2 3
$ printf 'k,v\nx,1\ny,2\nx,3\n' > f; awk --table '{ print > (@"k" ".csv") }' f; awk --table '@"v" == 1 { print >> "y.csv" }' f; cat x.csv y.csv
k,v
x,1
x,3
k,v
y,2
x,1
#case skips windows: its commands are for sh
$ printf 'k,v\nb,1\na,2\n' > f; awk --table '{ print | "sort" }' f; awk --table '{ sum[@"k"] += @"v" } END { print "totals"; for (k in sum) print k, sum[k] }' f
k,v
a,2
b,1
totals
k,sum
b,1
a,2
$ printf 'k\na\nb\n' | awk --table '{ @("c" NR) = 1; print }' 2>&1
k,c1
a,1
rawk: warning: the column "c2" is added after the header was written
b,,1

# A later file is stacked by name, and gets the first separator
$ printf 'a,b\n1,2\n' > x; printf 'b,a\n4,3\n' > y; awk --table '{ print @"a", @"b" }' x y
a,b
1,2
3,4
$ printf 'a,b\n1,2\n' > x; printf 'b,a\n4,3\n' > y; awk --table 1 x y 2>&1
a,b
1,2
3,4
$ printf 'a,b\n1,2\n' > x; printf 'a;b\n3,5;4\n' > y; awk --table 1 x y 2>&1
a,b
1,2
"3,5",4

# With --jsonl on threads, the header comes first, however late the first row is printed
#case skips threads: it chooses its own threads and chunks
$ seq 3000 | sed 's/.*/{"a":&}/' > f; for at in 1 500 3000; do RAWK_CHUNK_SIZE=500 awk -j2 --jsonl --csv-output --keep-header -v at=$at '@"a" == at { print @"a" }' f; done
a
1
a
500
a
3000
