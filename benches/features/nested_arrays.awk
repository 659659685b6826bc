# group=array input=table.tsv unordered
{ score[$2][$9] += $5 }
END { for (chromosome in score) for (bin in score[chromosome]) printf "%s %s %.3f\n", chromosome, bin, score[chromosome][bin] }
