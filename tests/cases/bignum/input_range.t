# Input below the range of a double is true
$ echo 1e-400 -1e-400 0e-400 | awk -M '{ print $1 ? "true" : "false", !$2, !$3, $1 && $2 }'
true 0 1 1

# Input below the range of a double selects a record
$ printf '0.0\n1e-400\n' | awk -M '$1'
1e-400

# Input beyond the range of a double compares by its value
$ echo 1e-400 2e-400 1e400 2e400 | awk -M '{ print ($1 > 0), ($1 < $2), ($3 < $4), ($3 < 1e500) }'
1 1 1 1

# Input beyond the range of a double sorts among computed numbers
$ echo 1e400 1e-400 -1e400 | awk -M '{ split($0, a); a[4] = 1e500; a[5] = 1e-500; a[6] = -1e500; n = asort(a); for (i = 1; i <= n; i++) printf "%g\n", a[i] }'
-1e+500
-1e+400
1e-500
1e-400
1e+400
1e+500

# Input below the range of a double keeps its sign
$ echo -1e-400 | awk -M '{ x = sqrt($1) }' 2>&1
rawk: command line:1: warning: `sqrt` of the negative number -1e-400 is not a number (FILENAME=- FNR=1)

# Input that underflows in the format that PREC names is false
$ echo 0.0000000001 0.001 | awk -M -v PREC=half '{ print !$1, $1 + 0, !$2 }'
1 0 0

# Text that is tested for equality with a big number gets the warning that an ordinary number gives
$ printf 'a\nn/a\n' | awk -M --table '@"a" == 0.5' 2>&1 >/dev/null
rawk: -:2: warning: "n/a" in column "a" is not a plain number, so it is compared as text; pass over such values with a test like ~ /[0-9]/
