REM SIEVE OF ERATOSTHENES OVER 8191 ODD NUMBERS, IN 14-DIGIT BCD
      DIM FLAGS(8190)
      INPUT REPEATS
      LAST = 8190
      TOTAL = 0
      FOR R = 1 TO REPEATS
         PRIMES = 0
         FOR I = 0 TO LAST
            FLAGS(I) = 1
         NEXT I
         FOR I = 0 TO LAST
            IF FLAGS(I) = 0 THEN GOTO 10
            PRIME = I + I + 3
            K = I + PRIME
            WHILE K <= LAST
               FLAGS(K) = 0
               K = K + PRIME
            WEND
            PRIMES = PRIMES + 1
10       NEXT I
         TOTAL = TOTAL + PRIMES
         IF TOTAL >= 30000 THEN TOTAL = TOTAL - 29989
      NEXT R
      PRINT "CHECK"; TOTAL
      END
