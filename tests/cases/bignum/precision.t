# Floating point with -M, PREC and ROUNDMODE.

# Precision and rounding
$ awk -M -v PREC=200 'BEGIN { printf "%.50f %.40f\n", 4 * atan2(1, 1), sqrt(2) }'
3.14159265358979323846264338327950288419716939937511 1.4142135623730950488016887242096980785697
$ awk -M -v PREC=quad -v ROUNDMODE=Z 'BEGIN { printf "%.36f\n", 2 / 3 }'
0.666666666666666666666666666666666634
$ for mode in N U D Z A; do awk -M -v ROUNDMODE=$mode -v PREC=8 'BEGIN { printf "%.9f %.9f %.1f %s %s\n", 1 / 3, -1 / 3, 0.25, 16 ^ 0.25, 1 ^ 0.3 }'; done
0.333984375 -0.333984375 0.2 2 1
0.333984375 -0.332031250 0.3 2 1
0.332031250 -0.333984375 0.2 2 1
0.332031250 -0.332031250 0.2 2 1
0.333984375 -0.333984375 0.3 2 1

# Overflow and limits
$ awk -M 'BEGIN { print 1e99999999, 1e-99999999, 2.0 ^ 1e30, exp(1e9); PREC = "many"; print 10 ^ 10 ^ 10 }' 2>&1; awk -M -v PREC=1e9 1 2>&1
+inf 0 +inf +inf
rawk: command line:1: warning: PREC cannot be "many", which is ignored
rawk: command line:1: error: an integer would be over the limit of 67108864 bits
    BEGIN { print 1e99999999, 1e-99999999, 2.0 ^ 1e30, exp(1e9); PREC = "many"; print 10 ^ 10 ^ 10 }
                                                                                         ^
rawk: error: PREC is over the limit of 4194304 bits
[2]
