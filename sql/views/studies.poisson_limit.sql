-- A confidence limit for the mean of a Poisson count, by Byar's formula: the lower if z is negative.
CREATE OR REPLACE MACRO studies.poisson_limit(claims, z) AS
CASE
    WHEN z >= 0 THEN (claims + 1) * pow(1 - 1 / (9 * (claims + 1)) + z / (3 * sqrt(claims + 1)), 3)
    WHEN claims > 0 THEN greatest(claims * pow(1 - 1 / (9 * claims) + z / (3 * sqrt(claims)), 3), 0)
    WHEN claims = 0 THEN 0
END
