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
