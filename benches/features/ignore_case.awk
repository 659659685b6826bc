# group=regex input=access.log
tolower($0) ~ /firefox|chrome/ && index($0, "POST") { n++ }
END { print n }
