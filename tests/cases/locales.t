# Locales and translations. These need localedef, msgfmt and gawk's library.

# Locales
$ localedef -i en_US -f ISO-8859-1 ./en_US; echo 73400320 | LOCPATH=$PWD LC_ALL=en_US awk '{ printf "%\047d bytes\n", $1 }'
73,400,320 bytes
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; printf '1,25\n2,5\n' | LOCPATH=$PWD LC_ALL=de_DE awk -N '{ t += $1 } END { print t }'
3,75
$ localedef -i fr_FR -f ISO-8859-1 ./fr_FR; printf '0,75\n0,5\n' | LOCPATH=$PWD LC_ALL=fr_FR awk --posix '{ t += $1 } END { print t }'
1,25
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; LOCPATH=$PWD LC_ALL=de_DE awk 'BEGIN { print strftime("%A, %d. %B", 0) }'
Donnerstag, 01. Januar
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; printf 'gr\374n\n' | LOCPATH=$PWD LC_ALL=de_DE awk '{ print toupper($0) }' | iconv -f latin1 -t utf8
GRÜN
$ localedef -i en_IN -f UTF-8 ./en_IN; echo é | LOCPATH=$PWD LC_ALL=en_IN awk '{ print length }'
1

$ localedef -i en_IN -f UTF-8 ./en_IN; LOCPATH=$PWD LC_ALL=en_IN awk 'BEGIN { printf "%\04715d|%\047.2f|%\047d|%\047x\n", -123456789, 1234.5, 999, 65536 }'
  -12,34,56,789|1,234.50|999|10000
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; export LOCPATH=$PWD LC_ALL=de_DE; echo 1.5 2,5 | awk -N '{ printf "%s %.2f %s %d\n", $1 + 0, $2, 0.25 "", ($2 > 10) }'; echo 2,5 | awk '{ print $1 + 0.5 }'; echo 0,1 | awk -MN '{ print $1 * 3 }'
1 2,50 0,25 0
2.5
0,3
$ localedef -i de_DE -f ISO-8859-1 ./de_DE; printf '\304pfel\n' | LOCPATH=$PWD LC_ALL=de_DE awk '{ print /^[[:upper:]][[:lower:]]+$/, /\<pfel/; IGNORECASE = 1; print /^\344/, /^[\344]/, $0 == "\344PFEL" }'
1 0
1 1 1
$ localedef -i en_US -f ISO-8859-1 ./en_US; for o in --posix -O; do LOCPATH=$PWD LC_ALL=en_US awk $o 'BEGIN { print ("a" < "B"), ("a" == "A") }'; done
1 0
0 0
$ localedef -i ja_JP -f EUC-JP ./ja_JP; export LOCPATH=$PWD LC_ALL=ja_JP; printf '\244\242\n' > f; awk '{ print length }' f 2>&1; awk --encoding euc-jp '{ print length }' f 2>&1
rawk: warning: text in EUC-JP is read as bytes; --encoding EUC-JP reads its characters, and writes UTF-8
2
1

# Translations
$ localedef -i pl_PL -f UTF-8 ./pl_PL.UTF-8; mkdir -p pl/LC_MESSAGES; printf 'msgid ""\nmsgstr "Content-Type: text/plain; charset=ISO-8859-2\\nPlural-Forms: nplurals=3; plural=n==1 ? 0 : n<5 ? 1 : 2;\\n"\nmsgid "yellow"\nmsgstr "\277\363\263ty"\nmsgid "file"\nmsgid_plural "files"\nmsgstr[0] "plik"\nmsgstr[1] "pliki"\nmsgstr[2] "plik\363w"\n' | msgfmt -o pl/LC_MESSAGES/t.mo -; for l in pl_PL.UTF-8 C; do LOCPATH=$PWD LANGUAGE= LC_ALL=$l awk 'BEGIN { TEXTDOMAIN = "t"; bindtextdomain("."); print _"yellow", _"red", dcgettext("yellow", "other"), dcngettext("file", "files", 1), dcngettext("file", "files", 3), dcngettext("file", "files", 7) }'; done
żółty red yellow plik pliki plików
yellow red yellow file files files

# gawk's own wrapper for editing in place
$ echo 'port 80' > site.conf; awk -i /usr/share/awk/inplace.awk '{ $2 = 8080 } 1' site.conf; cat site.conf
port 8080
$ printf 'n\n1\n' > a; cp a b; awk -H -i /usr/share/awk/inplace.awk -v inplace::suffix=.old '{ print $1 + 1 } END { print "done" }' a b; cat a b b.old
done
n
2
n
2
n
1
