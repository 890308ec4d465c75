-- Each method's error on the diagonals held out. Key: triangle, method, held_out.
-- needs: reserving.backtest
-- triangle: The triangle's name.
-- method: The method's name.
-- held_out: How many diagonals were held out.
-- origins: Origins compared.
-- actual: Paid on those diagonals.
-- expected: What the method expected.
-- error: Expected less actual.
-- relative_error: The error over actual: the method's bias.
-- absolute_error: The origins' errors without their signs, over actual.
SELECT
    triangle,
    method,
    held_out,
    count(*) AS origins,
    sum(actual) AS actual,
    sum(expected) AS expected,
    sum(error) AS error,
    sum(error) / nullif(abs(sum(actual)), 0) AS relative_error,
    sum(abs(error)) / nullif(abs(sum(actual)), 0) AS absolute_error
FROM reserving.backtest
GROUP BY 1, 2, 3
ORDER BY 1, 3, 2
