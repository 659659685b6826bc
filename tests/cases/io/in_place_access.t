# An edit in place keeps a file's ACL and extended attributes, and gives nobody access that they did not have.
#file needs setfacl setfattr

# The ACL is kept, so its mask does not become the group's permissions
$ echo a > f; chmod 600 f; setfacl -m u:nobody:rw f; awk -i inplace '{ print "new" }' f; cat f; getfacl -c f
new
user::rw-
user:nobody:rw-
group::---
mask::rw-
other::---
(empty)

# The folder's default ACL adds nothing, to a file with an ACL or without one
$ echo a > f; chmod 640 f; setfacl -d -m u:nobody:rw .; awk -i inplace 1 f; getfacl -c f
user::rw-
group::r--
other::---
(empty)
$ echo a > f; chmod 640 f; setfacl -m u:daemon:r f; setfacl -d -m u:nobody:rw .; awk -i inplace 1 f; getfacl -c f
user::rw-
user:daemon:r--
group::r--
mask::r--
other::---
(empty)

# The temporary file has the same ACL while it is written
$ echo a > f; chmod 600 f; setfacl -m u:daemon:r f; setfacl -d -m u:nobody:rw .; getfacl -c f > before; awk -i inplace '{ print; system("getfacl -c .rawk* > during") }' f; cmp before during && echo same
same

# Extended attributes are kept, also empty and binary ones
$ echo a > f; setfattr -n user.origin -v survey f; setfattr -n user.empty f; setfattr -n user.binary -v 0x00ff f; awk -i inplace '{ print "new" }' f; cat f; getfattr -d -e hex f | grep '^user'
new
user.binary=0x00ff
user.empty=0x
user.origin=0x737572766579

# The backup has both too, whether it is a hard link or a copy
$ echo a > f; chmod 600 f; setfacl -m u:nobody:r f; setfattr -n user.origin -v survey f; getfacl -c f > before; awk -i inplace -v inplace::suffix=.bak '{ print "new" }' f; for n in f f.bak; do getfacl -c $n | cmp - before && echo $(cat $n) $(getfattr --only-values -n user.origin $n); done
new survey
a survey
#case needs strace
$ echo a > f; chmod 600 f; setfacl -m u:nobody:r f; setfattr -n user.origin -v survey f; getfacl -c f > before; strace -o /dev/null -e inject=linkat:error=EPERM awk -i inplace -v inplace::suffix=.bak '{ print "new" }' f; getfacl -c f.bak | cmp - before && echo $(cat f.bak) $(getfattr --only-values -n user.origin f.bak)
a survey

# If the ACL cannot be set, the edit fails and leaves the original
#case needs strace
$ echo a > f; setfacl -m u:nobody:r f; strace -o /dev/null -e inject=fsetxattr:error=ENOSPC awk -i inplace '{ print "new" }' f 2>&1; echo $? $(cat f) $(ls -A)
rawk: error: cannot edit "f" in place: No space left on device
2 a f
