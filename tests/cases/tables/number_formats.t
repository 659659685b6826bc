# --number-format says, by example, how fields spell numbers.

# Reading. Computed numbers in CSV output take the format's decimal mark
$ printf 'k;pay\na;52.000\nb;1.200,5\n' | awk --table --number-format 1.234,5 '@"pay" > 1000 { print @"pay", @"pay" / 2 }' 2>&1
pay;column 2
52.000;26000
1.200,5;600,25
$ printf 'k,amt\na,"9,000"\nb,"50,000.5"\n' | awk --csv -H --number-format 1,234.5 '@"amt" > 45000 { print @"k", @"amt" + 1 }' 2>&1
b 50001.5

# Each format, with values from the command line and from sub
$ printf "n\n1 234,5\n-12\302\240345\n" | awk -H -F';' --number-format '1 234,5' -v low=-12345.000 '{ print @"n" + 0, (@"n" > low) }' 2>&1
1234.5 1
-12345 0
$ printf "n\n1'234.5\n" | awk -H --number-format "1'234.5" '{ print 2 * @"n" }' 2>&1
2469
$ printf 'k;n\na;€52.000\nb;1.5\n' | awk --table --csv-output=spreadsheet --number-format 1.234,5 '{ sub(/€/, "", @"n"); print @"k", -@"n" / 3 }' 2>&1
k;column 2
a;-17333,33
b;-0,5
rawk: -:3: warning: "1.5" in column "n" does not fit --number-format, and counts as 1.5

# An example that fits no format
$ awk --number-format 1,234 1 2>&1 | head -1
rawk: --number-format must be like one of "1,234.5", "1.234,5", "1 234,5", "1'234.5", not "1,234"
