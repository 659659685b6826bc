# Tables: headers, added columns, comments, number formats and warnings.

# --keep-header writes the header once, before the first row, named after what is printed
$ printf 'item,n\npen,1\nink,5\n' > a; awk --csv --keep-header '@"n" > 2' a a
item,n
ink,5
ink,5
$ printf 'item,n\npen,1\n' | awk --csv --csv-output --keep-header '{ double = 2 * @"N"; print @"N", $1, double, NR + 1 }'
n,item,double,column 4
1,pen,2,2
$ printf 'item,n\npen,1\n' | awk --csv --keep-header '@"n" > 2'
item,n

# --table is --csv -H --csv-output --keep-header -z, and writes the separator that it read
$ printf 'item;n\n"pen; blue";1\n' | gzip | awk --table '{ @"n" *= 3; print }'
item;n
"pen; blue";3
$ printf 'a\tb\n1\t2\n' | awk --table '{ print @"b", "x y" }' | tr '\t' '|'
b|column 2
2|x y

# A later file with other columns does not pass in silence under the first header
$ printf 'a,b\n1,2\n' > x; printf 'b,a\n4,3\n' > y; awk --table '{ print @"a", @"b" }' x y
a,b
1,2
3,4
$ printf 'a,b\n1,2\n' > x; printf 'b,a\n4,3\n' > y; awk --table 1 x y 2>&1 | grep -c warning
1

# `=` to an unknown name adds a column; a read or an update of one is still an error
$ printf 'a,b\n1,2\n3,4\n' | awk --table '@"a" > 1 { @"sum" = @"a" + @"b" } 1'
a,b,sum
1,2,
3,4,7
$ printf 'a,b\n1,2\n' | awk --table '{ @"c" += 1 }' >/dev/null 2>&1
[2]

# A file read by getline has its own separator and names. Its first row is still delivered
$ printf 'id;region\n1;North\n' > a.csv; printf 'region;boss\nNorth;Li\n' > b.csv; awk --csv -H 'BEGIN { while ((getline < "b.csv") > 0) m[$1] = $2 } { print @"id" "=" m[@"region"] }' a.csv
1=Li
$ printf 'id,region\n1,North\n' > a; printf 'region,boss\nNorth,Li\n' > b; awk --csv -H '{ while ((getline < "b") > 0) print @"region" }' a
region
North

# --comment drops the lines that start with a prefix, above the header and below it
$ printf '##v=4\n#CHROM\tPOS\nchr1\t7\n##note\nchr2\t9\n' | awk -F'\t' -H --comment '##' '{ print NR, @"#CHROM", @"POS" }'
1 chr1 7
2 chr2 9

# --number-format says, by example, how fields spell numbers. Computed numbers in CSV output take its decimal mark
$ printf 'k;pay\na;52.000\nb;1.200,5\n' | awk --table --number-format 1.234,5 '@"pay" > 1000 { print @"pay", @"pay" / 2 }' 2>&1
pay;column 2
52.000;26000
1.200,5;600,25
$ printf 'k,amt\na,"9,000"\nb,"50,000.5"\n' | awk --csv -H --number-format 1,234.5 '@"amt" > 45000 { print @"k", @"amt" + 1 }' 2>&1
b 50001.5

# Ordinary files that are misread today
$ printf 'id, who, amt\n1, "Lee, Ann", 5\n' | awk --csv -H '{ print @"amt" + 0 }' 2>/dev/null
5
$ printf '"Town", "People"\nAvon, 310\n' | awk --csv -H '{ print @"People" + 0 }'
310
$ printf 'id\tnote\n1\t"Big" box\n' | awk --csv -H '{ print @"note" }'
"Big" box
$ printf '\202\240\n' | awk --encoding cp932 '{ print }'
あ
$ printf 'f\201r\n' | awk --encoding cp850 '{ print }'
für

# Each doubtful column gets one true warning
$ printf 'k,amt\na,n/a\nb,NULL\nc,2000\n' | awk --csv -H '@"amt" > 1000 { n++ } END { print n }' 2>&1 | grep -c -e '^1$' -e warning
1
$ printf 'k,amt\na,"9,000"\n' | awk --csv -H '@"amt" > 45000 { print "passed" }' 2>&1 | grep -c -e passed -e 'counts as 9' | grep -c '^[01]$'
1
$ printf 'k,amt\na,CHF 1200\n' | awk --csv -H '{ s += @"amt" } END { print s }' 2>&1 | grep -c warning
1
$ printf 'k;pay\na;52.000\nb;38.500\n' | awk --csv -H '{ s += @"pay" } END { print s }' 2>&1 | grep -c warning
1
$ printf 'k,note,amt\na,5\n' | awk --csv -H '{ s += @"amt" } END { print s }' 2>&1 | grep -c warning
1
$ printf 'rate,amt\n12%%,"1,500"\n' | awk --csv -H '{ r += @"rate"; s += @"amt" } END { print r, s }' 2>&1 | grep -c warning
2
$ printf 'id\tnote\tn\n1\t"to be\t5\n2\tnail 5"\t6\n3\tx\t7\n' | awk --csv -H '{ s += @"n" } END { print s }' 2>&1 | grep -c -e '^18$' -e warning
1
$ printf 'a,b\r1,2\r3,4\r' | awk --csv 'END { print NR }' 2>&1 | grep -c -e '^3$' -e warning
1
$ printf 'USER PID COMMAND\nroot 1 init splash\n' | awk -H '{ print @"PID" }' 2>&1
1

# Messages name the true cause
$ printf 'item,n\npen,1\n' | awk -H '{ print @"item" }' 2>&1 | grep -c -e --csv
1
$ printf 'item\npen\n' | awk --csv -H '{ print @item }' 2>&1 | grep -c '@"'
1
$ printf 'item,quantity\npen,1\n' | awk --csv -H '{ print @"quantty" }' 2>&1 | grep -c -e --skip-lines; true
0
$ printf 'a,b\n1,2\n' | awk --csv -H '{ print $"b" }' 2>&1 | grep -c '@"b"'
1

# The header follows what is done to the record, and goes to each file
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
$ printf 'k,v\nb,1\na,2\n' > f; awk --table '{ print | "sort" }' f; awk --table '{ sum[@"k"] += @"v" } END { print "totals"; for (k in sum) print k, sum[k] }' f
k,v
a,2
b,1
totals
k,sum
b,1
a,2
$ printf 'k,v\nb,1\n' > f; awk --table '@"v" > 5 { print @"K", $NF }' f; awk --table '{ printf "%s,%.1f\n", @"k", @"v" }' f; awk --table '{ i = 2; print $i }' f
k,v
k,v
b,1.0
v
1
$ printf 'k\r\na\r\nb\r\n' > f; awk --table -i inplace '{ @"n" = NR; print }' f; tr '\r' '~' < f
k,n~
a,1~
b,2~
$ printf 'k\na\nb\n' | awk --table '{ @("c" NR) = 1; print }' 2>&1
k,c1
a,1
rawk: warning: the column "c2" is added after the header was written
b,,1
$ printf 'a,b\n1,2\n' > x; printf 'a;b\n3,5;4\n' > y; awk --table 1 x y 2>&1
a,b
1,2
"3,5",4

# After getline, the next row has the operand's names and separator again
$ printf 'a;b\n1;2\n3;4\n5;6\n' > x; printf 'b,a\n7,8\n' > y; awk --csv -H '{ v = @"b"; while ((getline < "y") > 0) w = @"b"; close("y"); print v, w }' x
2 7
4 7
6 7
$ printf 'a,b\n1,2\n' > x; printf '5,6\n7,8\n' > y; awk --csv -H '{ while ((getline < "y") > 0) print @"b" }' x 2>&1
rawk: warning: the first row of "y" has no "b", so this is column 2, as in "x"
6
8

# A quote in a comment opens nothing, and comments stay in an edited file
$ printf '# 5" wide\na,b\n#, "x\n1,2\n' > f; awk --csv --comment '#' '{ print NR, $2 }' f; awk --table --comment '#' -i inplace '{ @"b"++; print }' f; tr '#' % < f
1 b
2 2
% 5" wide
a,b
%, "x
1,3

# Each number format, with values from the command line and from sub
$ printf "n\n1 234,5\n-12\302\240345\n" | awk -H -F';' --number-format '1 234,5' -v low=-12345.000 '{ print @"n" + 0, (@"n" > low) }' 2>&1
1234.5 1
-12345 0
$ printf "n\n1'234.5\n" | awk -H --number-format "1'234.5" '{ print 2 * @"n" }' 2>&1
2469
$ printf 'k;n\na;€52.000\nb;1.5\n' | awk --table --csv-output=spreadsheet --number-format 1.234,5 '{ sub(/€/, "", @"n"); print @"k", -@"n" / 3 }' 2>&1
k;column 2
a;-17333,3
b;-0,5
rawk: -:3: warning: "1.5" in column "n" does not fit --number-format, and counts as 1.5
$ awk --number-format 1,234 1 2>&1 | head -1
rawk: --number-format must be like one of "1,234.5", "1.234,5", "1 234,5", "1'234.5", not "1,234"

# Text that is tested as text gets no warning
$ printf 'a,b\nx,5\n,6\n' | awk --csv -H '@"a" == @"b" || @"a" > "m" || @"a" == old || !@"a" { n++ } END { print n }' 2>&1
2

# New options take no abbreviation from older ones
$ awk --j 1 'BEGIN { print "jobs" }'
jobs
