# A table that getline reads has its own separator and names.

# Its first row is still delivered
$ printf 'id;region\n1;North\n' > a.csv; printf 'region;boss\nNorth;Li\n' > b.csv; awk --csv -H 'BEGIN { while ((getline < "b.csv") > 0) m[$1] = $2 } { print @"id" "=" m[@"region"] }' a.csv
1=Li
$ printf 'id,region\n1,North\n' > a; printf 'region,boss\nNorth,Li\n' > b; awk --csv -H '{ while ((getline < "b") > 0) print @"region" }' a
region
North

# The next row of the main input has its own file's names and separator again
$ printf 'a;b\n1;2\n3;4\n5;6\n' > x; printf 'b,a\n7,8\n' > y; awk --csv -H '{ v = @"b"; while ((getline < "y") > 0) w = @"b"; close("y"); print v, w }' x
2 7
4 7
6 7

# A file without the name takes the main input's column
$ printf 'a,b\n1,2\n' > x; printf '5,6\n7,8\n' > y; awk --csv -H '{ while ((getline < "y") > 0) print @"b" }' x 2>&1
rawk: warning: the first row of "y" has no "b", so this is column 2, as in "x"
6
8
