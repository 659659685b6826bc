# gettext.

# Without a catalogue, text is unchanged
$ awk 'BEGIN { TEXTDOMAIN = "t"; bindtextdomain("."); print dcgettext("one"), dcngettext("file", "files", 2) }'
one files

# With a catalogue
#case needs localedef msgfmt
#case skips threads jit jit-midway: localedef is slow
$ localedef -i pl_PL -f UTF-8 ./pl_PL.UTF-8; mkdir -p pl/LC_MESSAGES; printf 'msgid ""\nmsgstr "Content-Type: text/plain; charset=ISO-8859-2\\nPlural-Forms: nplurals=3; plural=n==1 ? 0 : n<5 ? 1 : 2;\\n"\nmsgid "yellow"\nmsgstr "\277\363\263ty"\nmsgid "file"\nmsgid_plural "files"\nmsgstr[0] "plik"\nmsgstr[1] "pliki"\nmsgstr[2] "plik\363w"\n' | msgfmt -o pl/LC_MESSAGES/t.mo -; for l in pl_PL.UTF-8 C; do LOCPATH=$PWD LANGUAGE= LC_ALL=$l awk 'BEGIN { TEXTDOMAIN = "t"; bindtextdomain("."); print _"yellow", _"red", dcgettext("yellow", "other"), dcngettext("file", "files", 1), dcngettext("file", "files", 3), dcngettext("file", "files", 7) }'; done
żółty red yellow plik pliki plików
yellow red yellow file files files

# -g lists the strings to translate
$ printf 'BEGIN { print _"a\\"b", dcgettext(x)\nprint dcngettext("one", "many", n), dcgettext("a\\"b") }' > p; awk -g -f p
(hash): p:1
(hash): p:2
msgid "a\"b"
msgstr ""
(empty)
(hash): p:2
msgid "one"
msgid_plural "many"
msgstr[0] ""
msgstr[1] ""
(empty)

# The gettext functions are built in, so a space may stand before the parenthesis
$ awk 'BEGIN { print dcngettext ("file", "files", 2) }'
files
$ awk 'BEGIN { dcgettext = 1; print dcgettext (2) }'
12

# LANGUAGE counts in C.UTF-8, as it does in glibc and so in gawk
#case needs msgfmt
$ mkdir -p de/LC_MESSAGES; printf 'msgid "yes"\nmsgstr "ja"\n' | msgfmt -o de/LC_MESSAGES/d.mo - 2>/dev/null; LANGUAGE=de awk 'BEGIN { bindtextdomain(".", "d"); print dcgettext("yes", "d") }'
ja

# gettext looks in ll.CODESET and in the normalised ll_CC.codeset too
#case needs localedef msgfmt
#case skips threads jit jit-midway: localedef is slow
$ localedef -i de_DE -f UTF-8 ./de_DE.UTF-8; mkdir -p t/de.UTF-8/LC_MESSAGES; printf 'msgid "yes"\nmsgstr "ja"\n' | msgfmt -o t/de.UTF-8/LC_MESSAGES/d.mo - 2>/dev/null; LOCPATH=$PWD LC_ALL=de_DE.UTF-8 awk 'BEGIN { bindtextdomain("t", "d"); print dcgettext("yes", "d") }'
ja
#case needs msgfmt
$ for d in de_DE.utf8 de.utf8; do mkdir -p $d/LC_MESSAGES; printf 'msgid "yes"\nmsgstr "%s"\n' $d | msgfmt -o $d/LC_MESSAGES/d.mo - 2>/dev/null; done; for l in de_DE.UTF-8 de_AT.UTF-8; do LANGUAGE=$l awk 'BEGIN { bindtextdomain(".", "d"); print dcgettext("yes", "d") }'; done; LANGUAGE=de.UTF-8 LC_ALL=C awk 'BEGIN { bindtextdomain(".", "d"); print dcgettext("yes", "d") }'
de_DE.utf8
de.utf8
yes
