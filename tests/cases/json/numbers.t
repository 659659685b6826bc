# A JSON number has one spelling, whatever the options and the locale say about other numbers.

# Under -M, fractions and large integers are written as numbers
$ echo '{"id":12345678901234567890,"p":1}' | awk -M --jsonl '{ @"id"++; @"p" /= 2; print }'
{"id":12345678901234567891,"p":0.5}
$ echo '{"a":0}' | awk -M --jsonl '{ $1 = -2^70; @"o.b" = 1 / 3; CONVFMT = "%.10g"; @"c" = 1 / 3; @"d" = -log(0); print }'
{"a":-1180591620717411303424,"o":{"b":0.333333333333333},"c":0.3333333333,"d":"+inf"}

# Under -M, json::to_json writes the digits that read back as the same number
$ awk -M -l json 'BEGIN { a[1] = 2^100; a[2] = 0.1; a[3] = 1 / 3; a[4] = -1e-400; a[5] = 7; print json::to_json(a, 1) }'
[1267650600228229401496703205376,0.1,0.3333333333333333,-1e-400,7]
$ awk -M -v PREC=quad -l json 'BEGIN { a[1] = 0.1; a[2] = 1 / 3; print json::to_json(a, 1) }'
[0.1,0.3333333333333333333333333333333333]

# Under -M, json::from_json gives numbers at the precision of the run
$ awk -M -v PREC=quad -l json 'BEGIN { json::from_json("[12345678901234567890123,0.12345678901234567890123,\"5\"]", a); print typeof(a[1]), typeof(a[2]), typeof(a[3]), a[1] + 1; print json::to_json(a, 1) }'
number number string 12345678901234567890124
[12345678901234567890123,0.12345678901234567890123,"5"]

# --number-format applies to JSON's strings, and not to its numbers
$ echo '{"w":1.234,"price":"1.234,5"}' | awk --jsonl --number-format 1.234,5 '{ print @"w" + 0, @"price" + 0 }'
1.234 1234.5

# Short and long numbers and exponents, by name, by position and nested.
$ echo '{"a":1.500,"b":-123456.789,"c":1.250e3,"d":0.50000000000000000000000000000000,"o":{"k":[2.125]}}' | awk --jsonl --number-format 1.234,5 '{ print @"a" * 2, @"b" * 1000, @"c" * 2, @"d" * 2, @"o.k.0" * 8; print $1 * 2, $2 * 1000, $3 * 2, $4 * 2; for (i = 1; i <= 4; i++) printf "%d ", $i < 2; print $1, @"b", length($4) }' 2>&1
3 -123456789 2500 1 17
3 -123456789 2500 1
1 1 0 1 1.500 -123456.789 34

# After an assignment, in a variable, and in a copy to another member
$ echo '{"a":1.500,"b":2.250}' | awk --jsonl --number-format 1.234,5 '{ x = @"a"; @"c" = @"a"; @"a" *= 0.75; @"d" = x; print @"a" * 8, @"b" * 4, $2 * 4, @"c" * 2, $4 * 2, x * 2; print; $0 = $0; print $1 * 8 }' 2>&1
9 9 9 3 3 3
{"a":1.125,"b":2.250,"c":1.500,"d":1.500}
9

# A field that would be another number in JSON is written as a string
$ echo '1.500 15' | awk --number-format 1.234,5 -l json '{ a[1] = $1; a[2] = $2; a[3] = $1 + 0; print json::to_json(a, 1) }'
["1.500",15,1500]

# json::from_json ignores --number-format
$ awk --number-format 1.234,5 -l json 'BEGIN { json::from_json("[1.500,1.250e3]", a); print a[1] * 2, a[2] + 0 }'
3 1250

# With -N, the locale's decimal comma is used neither to read JSON nor to write it
#case needs localedef
#case skips threads jit-midway: localedef is slow
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; export LOCPATH=$PWD LC_ALL=de_DE
> echo '{"a":1.5}' | awk -N --jsonl '{ @"b" = @"a" * 3; print; print @"b" * 3, $2 * 2 }' 2>&1
> echo '{"a":1.5,"b":-123456.789,"c":1.25e3,"d":0.50000000000000000000000000000000,"s":"2,5"}' | awk -N --jsonl '{ print @"a" * 2, @"b" * 1000, @"c" * 2, @"d" * 2, @"s" * 2; print $1 * 2, $2 * 1000, $3 * 2, $4 * 2, $1 }' 2>&1
> echo '{"a":1.5}' | awk -M -N --jsonl '{ @"a" *= 3; print }' 2>&1
> awk -N -l json 'BEGIN { json::from_json("[1.5]", a); a[2] = a[1] * 3; print json::to_json(a, 1), a[2] }' 2>&1
{"a":1.5,"b":4.5}
13,5 9
3 -123456789 2500 1 5
3 -123456789 2500 1 1.5
{"a":4.5}
[1.5,4.5] 4,5
