# A sheet of a workbook as comma-separated text, with a line for each row, so that titles, headers
# and bad cells are handled as in any other file.

workbook_to_text <- function(path, kind, sheet, out, file, call) {
  rlang::check_installed("readxl", "to read Excel workbooks.", call = call)
  read <- if (kind == "xls") readxl::read_xls else readxl::read_xlsx
  cells <- tryCatch(
    read(path,
      sheet = sheet %||% 1, range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE,
      col_types = "list", progress = FALSE, .name_repair = "minimal"
    ),
    error = function(e) {
      abort_unreadable(file, conditionMessage(e), "Check the workbook, and `sheet`.", call)
    }
  )
  sheets <- readxl::excel_sheets(path)
  if (is.null(sheet) && length(sheets) > 1) {
    cli::cli_inform(
      "Reading the first of the sheets {name_values(sheets)}. Choose another with {.arg sheet}."
    )
  }
  lines <- do.call(paste, c(unname(lapply(cells, cells_to_text)), sep = ","))
  writeLines(enc2utf8(lines), out, useBytes = TRUE)
  out
}

cells_to_text <- function(cells) {
  types <- vapply(cells, function(cell) class(cell)[1], "")
  text <- character(length(cells))
  for (type in unique(types)) {
    values <- unlist(cells[types == type])
    text[types == type] <- switch(type,
      POSIXct = time_text(.POSIXct(values, "UTC")),
      numeric = number_labels(values),
      gsub("[\r\n]+", " ", gsub("\"", "\"\"", as.character(values), fixed = TRUE))
    )
  }
  quoted <- types == "character" & !grepl("^[#%][^,\"]*$", text)
  text[quoted] <- paste0("\"", text[quoted], "\"")
  ifelse(is.na(text), "", text)
}
