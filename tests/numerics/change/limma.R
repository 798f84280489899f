# Writes limma.tsv beside it: made-up values with gaps, and limma's F tests of their first k cosines.
library(limma)
set.seed(1)
time <- rep(0:5, each = 2)
donor <- factor(rep(1:2, 6))
level <- runif(80, 2, 12)
spread <- exp(-level / 6) * sqrt(4 / rchisq(80, 4))
values <- level + spread * matrix(rnorm(80 * 12), 80) + outer(1:80 <= 20, sin(time))
values[sample(length(values), 60)] <- NA
values <- round(values, 3)
p <- sapply(c(k1 = 1, k2 = 2, k4 = 4, k5 = 5), function(k) {
  cosines <- cos(pi * outer((time + 0.5) / 6, 1:k))
  # limma's F test of several columns is exact only without gaps, so it is made from two fits.
  fits <- lapply(list(model.matrix(~donor), model.matrix(~donor + cosines)), lmFit, object = values)
  left <- sapply(fits, function(fit) fit$sigma^2 * fit$df.residual)
  tested <- fits[[1]]$df.residual - fits[[2]]$df.residual
  moderated <- eBayes(fits[[2]], trend = TRUE)
  p <- pf((left[, 1] - left[, 2]) / tested / moderated$s2.post, tested, moderated$df.total, lower.tail = FALSE)
  ifelse(complete.cases(values), moderated[, -(1:2)]$F.p.value, p)
})
write.table(cbind(as.data.frame(values), signif(p, 9)), "limma.tsv", sep = "\t", row.names = FALSE, quote = FALSE)
