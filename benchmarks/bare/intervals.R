# The seconds that sapval's R script takes for the tables in a file, then each table's limits.
source(commandArgs(TRUE)[[1]], chdir = TRUE)
invisible(compiler::enableJIT(3)) # In so long a loop, compiling pays.
tables <- utils::read.csv(commandArgs(TRUE)[[2]], colClasses = "numeric")
limits_of <- function(...) miettinen_nurminen(list(...))[["limits"]](stats::qnorm(0.975))
time <- system.time(limits <- do.call(mapply, c(limits_of, tables)))
cat(time[["elapsed"]], sprintf("%.17g", limits))
