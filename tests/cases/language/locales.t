# Locales other than C.
#file needs localedef

# Numbers
#case skips threads jit jit-midway: localedef is slow
$ localedef -i en_US -f ISO-8859-1 ./en_US; echo 73400320 | LOCPATH=$PWD LC_ALL=en_US awk '{ printf "%\047d bytes\n", $1 }'
73,400,320 bytes
#case skips jit-midway: localedef is slow
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; printf '1,25\n2,5\n' | LOCPATH=$PWD LC_ALL=de_DE awk -N '{ t += $1 } END { print t }'
3,75
#case skips threads jit-midway: localedef is slow
$ localedef -i fr_FR -f ISO-8859-1 ./fr_FR; printf '0,75\n0,5\n' | LOCPATH=$PWD LC_ALL=fr_FR awk --posix '{ t += $1 } END { print t }'
1,25
#case skips threads jit jit-midway: localedef is slow
$ localedef -i en_IN -f UTF-8 ./en_IN; LOCPATH=$PWD LC_ALL=en_IN awk 'BEGIN { printf "%\04715d|%\047.2f|%\047d|%\047x\n", -123456789, 1234.5, 999, 65536 }'
  -12,34,56,789|1,234.50|999|10000
#case skips jit-midway: localedef is slow
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; export LOCPATH=$PWD LC_ALL=de_DE; echo 1.5 2,5 | awk -N '{ printf "%s %.2f %s %d\n", $1 + 0, $2, 0.25 "", ($2 > 10) }'; echo 2,5 | awk '{ print $1 + 0.5 }'; echo 0,1 | awk -MN '{ print $1 * 3 }'
1 2,50 0,25 0
2.5
0,3

# Dates
#case skips threads jit jit-midway: localedef is slow
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; LOCPATH=$PWD LC_ALL=de_DE awk 'BEGIN { print strftime("%A, %d. %B", 0) }'
Donnerstag, 01. Januar

# Characters and collation
#case skips jit-midway: localedef is slow
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; printf 'gr\374n\n' | LOCPATH=$PWD LC_ALL=de_DE awk '{ print toupper($0) }' | iconv -f latin1 -t utf8
GRÜN
#case skips threads jit jit-midway: localedef is slow
$ localedef -i en_IN -f UTF-8 ./en_IN; echo é | LOCPATH=$PWD LC_ALL=en_IN awk '{ print length }'
1
#case skips threads jit-midway: localedef is slow
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; printf '\304pfel\n' | LOCPATH=$PWD LC_ALL=de_DE awk '{ print /^[[:upper:]][[:lower:]]+$/, /\<pfel/; IGNORECASE = 1; print /^\344/, /^[\344]/, $0 == "\344PFEL" }'
1 0
1 1 1
#case skips threads jit jit-midway: localedef is slow
$ localedef -i en_US -f ISO-8859-1 ./en_US; for o in --posix -O; do LOCPATH=$PWD LC_ALL=en_US awk $o 'BEGIN { print ("a" < "B"), ("a" == "A") }'; done
1 0
0 0
#case skips threads jit jit-midway: localedef is slow
$ localedef -i ja_JP -f EUC-JP ./ja_JP; export LOCPATH=$PWD LC_ALL=ja_JP; printf '\244\242\n' > f; awk '{ print length }' f 2>&1; awk --encoding euc-jp '{ print length }' f 2>&1
rawk: warning: text in EUC-JP is read as bytes; --encoding EUC-JP reads its characters, and writes UTF-8
2
1
