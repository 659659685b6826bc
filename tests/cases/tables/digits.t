# Tables and JSON keep the digits of their numbers.

# A computed cell or member keeps 15 digits
$ printf 'amount,lat\n12345.67,48.8583701\n' | awk --table '{ @"amount" += 1; @"lat" += 0.001; print }'
amount,lat
12346.67,48.8593701
$ printf 'x\n0.1\n' | awk --table '{ @"x" += 0.2; print; $1 = -1 / 3; print $0; $1 = 1e14 + 0.25; print; $1 = 1e-7 / 3; print }'
x
0.3
-0.333333333333333
100000000000000.25
3.33333333333333e-08
$ echo '{"ts":1710052200.345}' | awk --jsonl '{ @"ts" += 1; print }'
{"ts":1710052201.345}
$ printf 'k,amount\na,12345.67\n' > f; awk -i inplace --table '{ @"amount" += 1; print }' f; cat f
k,amount
a,12346.67
$ printf 'amount\n12345.67\n' | awk -M --table '{ @"amount" += 1; print; print @"amount" + 0.03; print 1 / 3 }'
amount
12346.67
12346.7
0.333333
$ printf 'k;x\na;12.345,67\n' | awk --table --number-format 1.234,5 '{ @"x" += 1; print }'
k;x
a;12346,67

# A printed number has six digits, but is not cut before its second decimal
$ printf 'amount\n262370.91\n0.25\n' | awk --table '{ total += @"amount" } END { third = 10 / 3; print total, third }'
total,third
262371.16,3.33333
$ echo '{}' | awk --jsonl '{ print 9999.999, 9999.123, 10000.126, -99999.999, 1234567.5, 1e6 + 0.001, 0.00001234567 }'
10000 9999.12 10000.13 -100000 1234567.5 1000000 1.23457e-05
$ awk --csv-output 'BEGIN { print 1234567.891, 1 }'
1234567.89,1

# A program that sets CONVFMT or OFMT gets what it asks for, even the usual default
$ printf 'x\n1\n' | awk --table -v CONVFMT=%.2f '{ @"x" /= 3; print }'
x
0.33
$ printf 'x\n12345.67\n' | awk --csv -H -v CONVFMT=%.6g '{ @"x" += 1; print; print @"x" }'
12346.7
12346.67
$ printf 'x\n12345.67\n' | awk --csv -H -v OFMT=%.6g '{ @"x" += 1; print; print @"x" }'
12346.67
12346.7
$ { echo x; seq 10001 10040; } > f; awk --csv -H '@"x" == 10039 { CONVFMT = "%.6g"; OFMT = "%.6g" } @"x" > 10037 { @"x" += 0.125; print; print @"x" }' f
10038.125
10038.12
10039.1
10039.1
10040.1
10040.1

# Subscripts, concatenation and plain awk keep awk's rule
$ printf 'x\n12345.67\n' | awk --csv -H '{ @"x" += 1; a[@"x"]; for (k in a) print k, @"x" "" }'
12346.7 12346.7
$ echo 12345.67 | awk --csv '{ $1 += 1; print; print $1 }'
12346.7
12346.7

# With named fields, two long integers from input compare by their digits
$ printf '%s\n' '{"id":"1585841080431321089"}' '{"id":1585841080431321090}' | awk --jsonl -v id=1585841080431321089 '@"id" == id { print NR } @"id" > id { print "later" }'
1
later
$ printf 'a,b\n9007199254740993,9007199254740992\n-9007199254740993,-9007199254740992\n+09007199254740993, 9007199254740993\n9999999999999999999,10000000000000000000\n1e19,10000000000000000001\n' | awk --csv -H '{ print (@"a" < @"b"), (@"a" == @"b"), (@"a" > @"b") }'
0 0 1
1 0 0
0 1 0
1 0 0
0 1 0
$ echo 9007199254740993 9007199254740992 | awk '{ print ($1 == $2) }'
1

# That holds after arithmetic has used them, and in minimums, maximums and sorting
$ printf 'a,b\n9007199254740993,9007199254740992\n' | awk --csv -H '{ a = @"a"; v[1] = @"b"; for (i = 0; i < 50000; i++) { s += a + v[1]; n += a > v[1] } print n }'
50000
$ { echo k,id; for i in 15 12 19 11 17 14 18 13 16; do echo "a,15858410804313210$i"; done; } > f; awk --csv -H '@"id" > max { max = @"id" } !(@"k" in min) || @"id" < min[@"k"] { min[@"k"] = @"id" } END { print min["a"], max }' f
1585841080431321011 1585841080431321019
$ printf 'id\n1585841080431321011\n1585841080431321011.0\n1585841080431321012\n' > f; awk --csv -H '@"id" > max { max = @"id" } END { print max }' f
1585841080431321012
$ printf 'id\n-1585841080431321011\n1585841080431321013\n1585841080431321012\n-1585841080431321012\n' | awk --csv -H '{ v[NR] = @"id"; k[@"id"] } END { asort(v); print v[1], v[2], v[3], v[4]; asorti(k, s, "@ind_num_asc"); print s[1], s[2], s[3], s[4] }'
-1585841080431321012 -1585841080431321011 1585841080431321012 1585841080431321013
-1585841080431321012 -1585841080431321011 1585841080431321012 1585841080431321013
