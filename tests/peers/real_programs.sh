#!/bin/bash
# real_programs.sh SUITES RAWK: run gawk's example library, and a configure script made by Autoconf, under rawk and
# under gawk. Standard output, the exit status and every file written must agree. SUITES comes from get_suites.sh.
set -euo pipefail
library=$(realpath "$1/gawk-library")
rawk=$(realpath "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export LC_ALL=C.UTF-8 AWKPATH=.:$work/lib:$library/lib:$library/prog:$library/misc

mkdir "$work/lib" "$work/start" "$work/gawk" "$work/rawk"
for name in gawk awk; do
    ln -s "$(command -v gawk)" "$work/gawk/$name"
    ln -s "$rawk" "$work/rawk/$name"
done
sed 's/_pw_awklib "pwcat"/"cat \/etc\/passwd"/' "$library/lib/passwdawk.in" > "$work/lib/passwd.awk"
sed 's/_gr_awklib "grcat"/"cat \/etc\/group"/' "$library/lib/groupawk.in" > "$work/lib/group.awk"

cd "$work/start"
cp "$library"/data/* "$library"/misc/*.{csv,data} .
printf '%s\n' 'the the cat' act act tac 'Stop stop' pots pots '' 'née née' > words
printf '%s\n' '@c system echo made' '@c file out.txt' 'a @@ b @{c@}' '@c endfile' > manual.texi
printf '%s\n' '@include join.awk' 'BEGIN { print join(p, 1, split("a b c", p), "+") }' > including.awk
printf '%s\n' 'AC_INIT([sample], [1.0])' AC_PROG_AWK AC_PROG_CC 'AC_CHECK_HEADERS([stdio.h missing.h])' \
    'AC_CHECK_FUNCS([fork strdup])' 'AC_SUBST([ODD], ["a&b \\ \"c\" é"])' 'AC_CONFIG_HEADERS([config.h])' \
    'AC_CONFIG_FILES([Makefile])' AC_OUTPUT > configure.ac
echo '@CC@ @CFLAGS@ @DEFS@ @ODD@ @AWK@ @PACKAGE_STRING@ @prefix@ @UNKNOWN@' > Makefile.in
autoconf && autoheader && rm -r autom4te.cache

failed=0
while read -r command; do
    for awk in gawk rawk; do
        cp -r "$work/start" "$work/run"
        status=0
        (cd "$work/run" && PATH=$work/$awk:$PATH library=$library timeout 60 sh -c "$command" < words > stdout 2> /dev/null) || status=$?
        echo $status > "$work/run/status"
        rm -f "$work"/run/config.{log,status}
        mv "$work/run" "$work/$awk.out"
    done
    if diff -r "$work/gawk.out" "$work/rawk.out" && [ $status = 0 ] && [ -s "$work/gawk.out/stdout" ]; then
        echo "same: $command"
    else
        echo "FAILED with status $status: $command"
        failed=1
    fi
    rm -r "$work"/*.out
done <<'COMMANDS'
awk -f anagram.awk words
awk -f awksed.awk 'a.' X mail-list
awk -f getopt.awk -f join.awk -f cut.awk -- -c1-8,12 mail-list
awk -f getopt.awk -f join.awk -f cut.awk -- -d, -f2,4 addresses.csv
awk -f dupword.awk words
awk -f getopt.awk -f egrep.awk -- -i 'AMELIA|bill' mail-list words
awk -f getopt.awk -f egrep.awk -- -c -v -e a mail-list words
awk -f join.awk -f extract.awk manual.texi
awk -f histsort.awk words
awk -f getopt.awk -f passwd.awk -f group.awk -f id.awk
awk -f quicksort.awk -f indirectcall.awk class_data2
awk -f labels.awk mail-list
awk -f getopt.awk -f ord.awk -f split.awk -- -l 4 mail-list part && ls
awk -f getopt.awk -f ord.awk -f split.awk -- -b 100 mail-list && ls
awk -f tee.awk copy1 copy2
awk -f testbits.awk
awk -f translate.awk abc xyz
awk -f getopt.awk -f join.awk -f uniq.awk -- -c words
awk -f getopt.awk -f join.awk -f uniq.awk -- -d -f 1 inventory-shipped; echo
awk -f wordfreq.awk mail-list | sort
awk -f gettime.awk -f alarm.awk never 2>&1; echo $?
sh "$library/prog/igawk.sh" -f including.awk
awk -f simple-csv.awk addresses.csv
awk -f test-csv.awk sample.csv
awk -f findpat.awk findpat.data
awk -i round -i strtonum -i shellquote -i ctime -i isnumeric -i cliff_rand 'BEGIN { print round(-2.5), mystrtonum("0x1f"), shell_quote("a\047b"), ctime(1), isnumeric("1"), cliff_rand() }'
awk -i walkarray -i readfile -i assert 'BEGIN { a[1][2] = readfile("words"); assert(1, ""); walk_array(a, "a") }'
awk -i rewind -i readable -i noassign 'FNR == 2 && !done++ { rewind() } { print FILENAME, FNR }' words missing
awk -i ftrans -i zerofile 'function beginfile(f) { print "<" f } function endfile(f) { print ">" f } function zerofile(f, n) { print "0" f }' words /dev/null mail-list
AWK=awk ./configure
COMMANDS
exit $failed
