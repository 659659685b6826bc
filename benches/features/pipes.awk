# group=scan input=table.tsv
BEGIN { source = "cat " ARGV[1]; while ((source | getline) > 0) print $2, $7 | "wc -c" }
