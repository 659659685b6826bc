# Adds up the lines of map.awk. All lines of one status must come to the same reducer.
{ requests[$1] += $2; bytes[$1] += $3 }
END { for (status in requests) print status, requests[status], bytes[status] }
