# Writes limma_fit.tsv and limma_fit_samples.tsv beside it: an unbalanced design with donors, a
# batch, two covariates and weights; made-up values with gaps; and limma's numbers for them.
library(limma)
set.seed(2)
samples <- expand.grid(donor = 1:4, time = 0:3, course = c("a", "b"))[-c(3, 14, 15, 22, 32), ]
n <- nrow(samples)
samples$batch <- as.integer(samples$time + sample(0:2, n, TRUE) > 2)
samples$rin <- round(8 - 0.3 * samples$time + rnorm(n, 0, 0.5), 1)
samples$kit <- sample(c("x", "y", "z"), n, TRUE)
samples$weight <- round(runif(n, 0.3, 1), 2)

level <- runif(60, 2, 12)
values <- level + exp(-level / 6) * sqrt(4 / rchisq(60, 4)) * matrix(rnorm(60 * n), 60)
values <- values + outer(rnorm(60), samples$batch) + outer(rnorm(60), samples$rin - 8)
values <- values + outer(1:60 <= 20, sin(samples$time) * (samples$course == "b"))
values[cbind(sample(31:60, 40, TRUE), sample(n, 40, TRUE))] <- NA
values <- round(values, 3)
weights <- matrix(samples$weight, 60, n, byrow = TRUE)

others <- model.matrix(~factor(donor) + batch + rin + kit, samples)[, -1]
places <- model.matrix(~0 + interaction(time, course), samples)
colnames(places) <- paste0(rep(c("a", "b"), each = 4), 0:3)

# With gaps, limma's errors are exact only for a coefficient. So each contrast is made one.
of_contrast <- function(weights_of_places, rows = 1:60) {
  change <- cbind(weights_of_places / sum(weights_of_places^2), qr.Q(qr(weights_of_places), complete = TRUE)[, -1])
  model <- unname(cbind(places %*% change, others))
  fit <- eBayes(lmFit(values[rows, ], model, weights = weights[rows, ]), trend = TRUE)
  figures <- matrix(NA, 60, 3, dimnames = list(NULL, c("estimate", "error", "p")))
  figures[rows, ] <- cbind(fit$coefficients[, 1], fit$stdev.unscaled[, 1] * sqrt(fit$s2.post), fit$p.value[, 1])
  figures
}
last <- c(0, 0, 0, -1, 0, 0, 0, 1)
results <- data.frame(
  later = of_contrast(c(-1, 0, 1, 0, 0, 0, 0, 0)),
  between = of_contrast(last),
  interaction = of_contrast(c(1, -1, 0, 0, -1, 1, 0, 0)),
  of_4 = of_contrast(last, 1:4),
  of_20 = of_contrast(last, 1:20)
)

# limma's F test of several columns is exact only without gaps, so it is made from two fits.
f_test <- function(null, full) {
  fits <- lapply(list(null, full), function(formula) {
    lmFit(values, cbind(model.matrix(formula, samples), others), weights = weights)
  })
  left <- sapply(fits, function(fit) fit$sigma^2 * fit$df.residual)
  tested <- fits[[1]]$df.residual - fits[[2]]$df.residual
  moderated <- eBayes(fits[[2]], trend = TRUE)
  pf((left[, 1] - left[, 2]) / tested / moderated$s2.post, tested, moderated$df.total, lower.tail = FALSE)
}
results$time <- f_test(~course, ~course * factor(time))
results$shape <- f_test(~course + factor(time), ~course * factor(time))
results$level <- f_test(~factor(time), ~course + factor(time))

write.table(samples, "limma_fit_samples.tsv", sep = "\t", row.names = FALSE, quote = FALSE)
write.table(cbind(as.data.frame(values), signif(results, 8)), "limma_fit.tsv", sep = "\t", row.names = FALSE, quote = FALSE)
