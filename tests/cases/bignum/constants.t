# Under -M, the compiler does not take a number constant for its nearest double.

# Cases that round to one double are distinct
$ awk -M 'BEGIN { switch (2^64 + 1) { case 18446744073709551616: print "a"; break; case 18446744073709551617: print "b" } }'
b
$ awk -M 'BEGIN { switch (-(2^64) - 1) { case -0x10000000000000000: print "a"; break; case -0x10000000000000001: print "b" } }'
b
$ awk -M 'BEGIN { switch (2e400) { case 1e400: print "a"; break; case 2e400: print "b" } switch (1e-400) { case 0: print "a"; break; case 1e-400: print "b" } }'
b
b
$ awk -M -v PREC=quad 'BEGIN { switch (0.10000000000000000001) { case 0.1: print "a"; break; case 0.10000000000000000001: print "b" } }'
b

# Two spellings of one value are duplicates
$ for c in '18446744073709551617: case 0x10000000000000001' '8: case 010' '1000: case 1e3' '0.1: case +.10' '0: case -0.0' '1e400: case 10e399'; do awk -M "BEGIN { switch (1) { case $c: } }" 2>&1 | head -1; done | uniq -c | sed 's/^ *//'
6 rawk: command line:1: error: this switch already has the same case

# Without -M, numbers are doubles
$ awk 'BEGIN { switch (1) { case 18446744073709551616: case 18446744073709551617: } }' 2>&1 | head -1
rawk: command line:1: error: this switch already has the same case

# A constant condition is true unless it is zero at the precision of the run
$ awk -M 'BEGIN { if (1e-400) print "true"; print (1e-400 && 1), (0 || 1e-400), (1e-400 ? "true" : "false"), (0.0 ? "true" : "false") }'
true
1 1 true false
$ awk -M -v PREC=half 'BEGIN { print (1e-30 ? "true" : "false") }'
false

# A negative case may be octal or hexadecimal
$ awk -M 'BEGIN { for (i = -16; i <= 0; i++) switch (i) { case -0x10: case -010: case -1: print i } }'
-16
-8
-1
