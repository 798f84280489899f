# limma-voom on each NAME.counts of a folder, with time as a factor and as splines. See change.py.
suppressMessages({library(edgeR); library(splines)})

q_values <- function(counts, null, full) {
  # Only the columns of `full` that add something to `null` are tested.
  model <- cbind(null, full)
  decomposed <- qr(model)
  model <- model[, sort(decomposed$pivot[seq_len(decomposed$rank)])]
  if (ncol(model) >= nrow(model)) return(rep(NA, nrow(counts)))
  colnames(model) <- paste0("x", seq_len(ncol(model)))
  fit <- eBayes(lmFit(voom(counts, model), model))
  topTable(fit, coef = (ncol(null) + 1):ncol(model), number = Inf, sort.by = "none")$adj.P.Val
}

for (file in Sys.glob(file.path(commandArgs(TRUE)[1], "*.counts"))) {
  counts <- calcNormFactors(DGEList(read.delim(file, row.names = 1)))
  sheet <- read.delim(sub("counts$", "samples", file))
  recipes <- list(factor = model.matrix(~factor(sheet$time))[, -1],
                  spline3 = ns(sheet$time, 3), spline5 = ns(sheet$time, 5))
  second <- sheet$course != sheet$course[1]
  seconds <- c()
  q <- sapply(recipes, function(curve) {
    started <- proc.time()[["elapsed"]]
    on.exit(seconds <<- c(seconds, proc.time()[["elapsed"]] - started))
    if (any(second)) q_values(counts, cbind(1, second, curve), second * curve)
    else q_values(counts, matrix(1, nrow(sheet)), curve)
  })
  write.table(q, sub("counts$", "q", file), sep = "\t", row.names = FALSE)
  writeLines(as.character(min(seconds[!is.na(q[1, ])])), sub("counts$", "seconds", file))
}
