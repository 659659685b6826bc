# Searches that find many matches at once, on inputs that span several batches and blocks.

# A class, or a run of one, as RS
$ awk 'BEGIN { for (i = 1; i <= 30000; i++) printf "w%d%s", i, i % 7 ? " " : i % 5 ? ", ;" : "é\n" }' > f; for rs in '[^a-z0-9]+' '[ ,;]' '[ ,;]+' '[^w]'; do awk -v RS="$rs" '{ n += length($0) * (NR % 9) } END { print NR, n }' f; done
30000 675540
35999 682430
29143 682451
176607 115960

# Any other regex as RS, with and without RT
$ awk 'BEGIN { for (i = 1; i <= 30000; i++) printf "w%d%s", i, i % 7 ? " " : i % 5 ? ", ;" : "é\n" }' > f; for p in '{ n += length($0) * (NR % 9) }' '{ n += length(RT) * (NR % 9) }'; do awk -v RS=', ;|7 w|^w' "$p"' END { print NR, n }' f; done
6001 754539
6001 71989

# RS changes while matches are indexed
$ awk 'BEGIN { for (i = 1; i <= 30000; i++) printf "w%d%s", i, i % 7 ? " " : i % 5 ? ", ;" : "é\n" }' > f; awk -v RS='[ ,]+' 'NR % 700 == 0 { RS = RS == "w+" ? "[ ,]+" : "w+" } { n += length($0) * (NR % 9) } END { print NR, n }' f
29584 701116

# IGNORECASE changes while matches are indexed
$ awk 'BEGIN { for (i = 1; i <= 30000; i++) printf "w%d%s", i, i % 7 ? " " : i % 5 ? ", ;" : "é\n" }' > f; awk -v RS='W1| ' 'NR == 900 { IGNORECASE = 1 } END { print NR }' f
40143

# `getline` takes indexed matches too
$ awk 'BEGIN { for (i = 1; i <= 30000; i++) printf "w%d%s", i, i % 7 ? " " : i % 5 ? ", ;" : "é\n" }' > f; awk -v RS='[ ,]+' 'NR % 3 == 0 { getline; getline line < "f"; n += length(line) * (NR % 9) } END { print NR, n }' f
29143 202398

# `gsub` and `split` by a class, in a long text that is only partly ASCII
$ awk 'BEGIN { for (i = 1; i <= 30000; i++) printf "w%d%s", i, i % 7 ? " " : i % 5 ? ", ;" : "é\n" }' > f; awk -v RS='^$' '{ a = b = c = $0; print gsub(/[^w0-9]/, "", a), gsub(/[w ]/, "<&>", b), gsub(/[^0-9]+/, "--", c), split($0, p, /[^w]+/); print length(a), length(b), length(c) }' f
37713 59143 30001 30001
168894 324893 198896

# A site that meets more patterns than it keeps
$ awk 'BEGIN { for (size = 40; size < 200; size += 50) { n = 0; for (i = 0; i < 1000; i++) n += (i % 300) ~ ("^" i % size "$"); print n } }'
80
180
140
190

# Alternatives in any case
$ awk 'BEGIN { for (i = 0; i < 300; i++) printf "%40s %s\n", i, substr("SqlMap  WP-login PASSWD sqlma  wp-logi ", 1 + i % 5 * 8, 8) }' | awk -v IGNORECASE=1 '/sqlmap|wp-login|passwd/ { n++ } END { print n }'
180

# A `sub` that only trims leaves a string, which does not change with its source
$ echo '   000000000000000000010 # note' | awk '{ s = $0; sub(/ *#.*/, "", s); t = s; sub(/^ +/, "", t); s = s "!"; sub(/.* 0/, ""); $2 = "x"; print s, t, (t < 9), $0, gensub(/^0+/, "", 1, t) }'
   000000000000000000010! 000000000000000000010 1 00000000000000000010 x note 10
