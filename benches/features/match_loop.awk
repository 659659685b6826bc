# group=regex input=prose.txt
{ rest = $0; while (match(rest, /[a-z]+ing/)) { n += RLENGTH; rest = substr(rest, RSTART + RLENGTH) } }
END { print n }
