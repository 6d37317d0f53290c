PRINT (-1.0) ^ 2
