# limma on each NAME.table of a folder, prepared as an expert would. See mishaps.py.
suppressMessages(library(edgeR))

as_logs <- function(table, model, remedy) {
  if (!anyNA(table) && all(table == round(table))) {
    transform <- if (remedy == "weights") voomWithQualityWeights else voom
    return(transform(calcNormFactors(DGEList(table)), model))
  }
  if (max(table, na.rm = TRUE) > 100) table <- log2(table + 1)
  logs <- normalizeCyclicLoess(table)
  if (remedy != "lows") return(logs)
  # A gene that is missing from a whole group of replicates lay below the limit.
  seen <- t(rowsum(t(1 * !is.na(logs)), groups <- apply(model, 1, paste, collapse = "")))
  low <- is.na(logs) & seen[, groups] == 0
  logs[low] <- rnorm(sum(low), quantile(logs, 0.01, na.rm = TRUE), 0.3)
  logs
}

set.seed(0)
for (file in Sys.glob(file.path(commandArgs(TRUE)[1], "*.table"))) {
  sheet <- read.delim(sub("table$", "samples", file))
  recipe <- readLines(sub("table$", "models", file))
  formulas <- lapply(recipe[1:2], as.formula)
  null <- model.matrix(formulas[[1]], sheet)
  model <- cbind(null, model.matrix(formulas[[2]], sheet))
  decomposed <- qr(model)
  model <- model[, sort(decomposed$pivot[seq_len(decomposed$rank)])]
  colnames(model) <- paste0("x", seq_len(ncol(model)))
  logs <- as_logs(as.matrix(read.delim(file, row.names = 1)), model, recipe[3])
  if (is.null(sheet$subject)) {
    fit <- lmFit(logs, model)
  } else {
    within <- duplicateCorrelation(logs[1:300, ], model, block = sheet$subject)$consensus
    fit <- lmFit(logs, model, block = sheet$subject, correlation = within)
  }
  fit$Amean[is.na(fit$Amean)] <- min(fit$Amean, na.rm = TRUE)
  fit <- eBayes(fit, trend = is.matrix(logs))
  found <- topTable(fit, coef = (ncol(null) + 1):ncol(model), number = Inf, sort.by = "none")
  writeLines(as.character(found$adj.P.Val), sub("table$", "q", file))
}
