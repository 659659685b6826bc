# group=format
BEGIN { for (i = 1; i <= 1500000; i++) size += length(i / 7 "") + length(i ""); print size }
