# Programs with tens of thousands of keys. The checksums are those of gawk's output.

# Records are routed to the owners of their keys
$ awk 'BEGIN { for (i = 1; i <= 60000; i++) print "k" i * 7919 % 20011, i * 31 % 1009, "padding" }' > f; for j in 2 8; do RAWK_CHUNK_SIZE=30000 awk -j$j '$2 > best[$1] { best[$1] = $2; row[$1] = NR } END { for (k in best) print k, best[k], row[k] }' f | sort | cksum; done
2072863938 322791
2072863938 322791

# A bailout undoes what the owners have run beyond it
$ awk 'BEGIN { for (i = 1; i <= 60000; i++) print "k" i * 7919 % 20011, i * 31 % 1009, "padding" }' > f; for j in 2 8; do RAWK_CHUNK_SIZE=30000 awk -j$j '{ h[$1] = (h[$1] * 3 + $2) % 1000 } NR == 44444 { exit } END { for (k in h) print k, h[k] }' f | sort | cksum; done
493492936 206841
493492936 206841

# A loop in END prints and sums
$ awk 'BEGIN { for (i = 1; i <= 60000; i++) print "k" i * 7919 % 20011, i * 31 % 1009, "padding" }' > f; for j in 2 8; do RAWK_CHUNK_SIZE=30000 awk -j$j '{ s[$1, $2 % 3] += $2 } END { for (k in s) { split(k, p, SUBSEP); printf "%s %s %.3f\n", p[2], p[1], s[k] / 7; t += s[k] }; print t }' f | sort | cksum; done
423787450 824386
423787450 824386

# A sorted loop in END stops early
$ awk 'BEGIN { for (i = 1; i <= 60000; i++) print "k" i * 7919 % 20011, i * 31 % 1009, "padding" }' > f; for j in 2 8; do RAWK_CHUNK_SIZE=30000 awk -j$j '{ v[NR] = $2 + NR / 1e6 } END { PROCINFO["sorted_in"] = "@val_num_desc"; for (i in v) { printf "%d %d %.6f\n", ++n, i, v[i]; if (n == 9000) break } }' f | sort | cksum; done
2866951917 195770
2866951917 195770
