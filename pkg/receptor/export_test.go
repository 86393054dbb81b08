package receptor

// LambdaWithin spares tests the bootstrap of a whole fit.
var LambdaWithin = lambdaWithin
