10 open #1,"O","TEXT.TXT":asave:rem Kept
20 llist -10
30 list
