write_report <- function(x, ..., env = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".html", .local_envir = env)
  suppressMessages(ipp_report(x, file, ...))
}

page_text <- function(file) {
  paste(readLines(file, encoding = "UTF-8"), collapse = "\n")
}

# A directed log of two days, with layers and awkward ids, in which two teams merge.
office_log <- function() {
  withr::local_seed(1)
  log <- as.data.frame(three_groups(mixing(0.5), function(t) 10))[1:3]
  ids <- c("</script><img src=x>", "R&D \"\u00e9\"", paste0("=n", 3:30))
  log[1:2] <- lapply(log[1:2], function(id) ids[as.integer(id)])
  log$time <- as.POSIXct("2024-03-04", "Asia/Tokyo") + round(172800 * log$time)
  log$layer <- sample(c("call", "text"), nrow(log), TRUE)
  team <- rep(c("<b>a</b>", "=b", NA), each = 10)
  nodes <- data.frame(node = ids, team, mail = paste0("user", 1:30, "@example.org"))
  as_events(log, nodes = nodes, type = "directed", layer = "layer")
}

test_that("the page opens with the story, and what it says agrees with the rows", {
  events <- office_log()
  log <- as.data.frame(events)
  fit <- plain_fit(events)
  set.seed(1)
  seed <- .Random.seed
  file <- write_report(fit, group = "team", title = "<i>Office", nouns = c(event = "message"))
  expect_identical(.Random.seed, seed)
  expect_match(page_text(file), "The story of &lt;i&gt;Office")
  expect_no_match(page_text(file), "<b>a</|<img src=x|(src|href)=\"[^\"]")

  asked <- expand.grid(node = c(1, 14, 27), hour = c(3, 37), layer = 0:1)
  asked$start <- as.POSIXct("2024-03-04", "Asia/Tokyo") + 3600 * asked$hour
  typed <- format(asked$start + 60, ifelse(asked$layer == 0, "%F %R", "%A %R"))
  cases <- sprintf("['user%d@', '%s', %d]", asked$node, typed, asked$layer)
  shown <- drive_page(file, paste0("const cases = [", toString(cases), "];
    $('.statement summary').click();
    await wait(300);
    const values = [$('.statement summary').textContent, tableText($('.statement table'), ','),
      [...document.querySelectorAll('.node.chosen title')].map((x) => x.textContent).join('|'),
      tableText($('[data-name=mixing]'), ','), $('pre').textContent];
    for (const [name, time, layer] of cases) {
      enter('#layer', layer); enter('[type=search]', name); enter('#when', time, 'change');
      values.push($('.now').textContent);
    }
    return values;"))
  expect_identical(shown$console, character())

  # The code runs in a session that has nothing but the saved fit.
  withr::local_dir(withr::local_tempdir())
  run <- function() eval(str2expression(shown$values[5]), new.env(parent = globalenv()))
  expect_error(run(), "Put the report's fit.rds in")
  saveRDS(fit, "fit.rds")
  expect_output(told <- run(), "messages")
  expect_identical(shown$values[1], told$text[3])
  expect_setequal(strsplit(shown$values[3], "|", fixed = TRUE)[[1]], told$nodes[[3]])
  rows <- utils::read.csv(text = shown$values[2])
  key <- function(x, time) paste(sub("^'", "", x$from), sub("^'", "", x$to), time)
  own <- told_rows_of(told, 3, log)
  expect_true(all(key(rows, rows$time) %in% key(own, format(own$time, usetz = TRUE))))
  mixing <- utils::read.csv(text = shown$values[4])
  expect_identical(c(sum(mixing[-1]), "'=b" %in% mixing$From), c(nrow(log), TRUE))

  for (k in seq_len(nrow(asked))) {
    id <- events$nodes$node[asked$node[k]]
    rows <- log[log$time >= asked$start[k] & log$time < asked$start[k] + 900, ]
    if (asked$layer[k] == 1) rows <- rows[rows$layer == names(which.max(table(log$layer))), ]
    partners <- c(rows$to[rows$from == id], rows$from[rows$to == id])
    said <- c(
      format(asked$start[k], "from %A %R up to"),
      say_count(length(partners), c("message", "message")),
      vapply(unique(partners), function(other) {
        sent <- sum(rows$from == id & rows$to == other)
        sprintf("%s (%d sent, %d received)", other, sent, sum(partners == other) - sent)
      }, "")
    )
    for (words in said) expect_match(shown$values[5 + k], words, fixed = TRUE)
  }
})

test_that("the page suits a phone and a keyboard, and its address holds the view", {
  shown <- drive_page(write_report(plain_fit(office_log()), group = "team"), width = 500, "
    const step = () => $('[type=range]').valueAsNumber;
    const picture = () => $('#timeline-view canvas').toDataURL();
    const whole = picture();
    location.hash = 'statement=1&node=%3Dn5&step=20&kind=2';
    await wait(300);
    const seen = {
      restored: step() === 19 && $('.statement').open && $('[type=search]').value === '=n5',
      filtered: picture() !== whole && $('#selection').textContent.includes('hold all kinds')
    };
    $('#timeline-view canvas').dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'}));
    $('.whole .link').focus();
    $('.whole .link').click();
    await wait(300);
    seen.focused = document.activeElement === $('#selection');
    seen.linked = location.hash.includes('step=21') && !location.hash.includes('n5&');
    $('[data-group]').click();
    seen.listed = $('#members').querySelectorAll('button').length === 10;
    enter('[type=search]', 'nobody');
    seen.missed = $('.ipp-status').textContent === 'Nothing here has that name';
    $('.ipp-player button').click();
    await wait(2000);
    seen.played = step() > 25;
    seen.flows = $('#flow-view canvas') !== null;
    seen.fits = document.documentElement.scrollWidth <= innerWidth;
    return [Object.keys(seen).filter((name) => !seen[name]).join() + '.'];")
  expect_identical(shown, list(values = ".", console = character()))
})

test_that("only a web page is replaced, and only by a whole one", {
  fit <- plain_fit(random_events())
  file <- withr::local_tempfile(fileext = ".html", lines = "from,to,time")
  expect_error(ipp_report(fit, file), "not a web page")
  writeLines("<!DOCTYPE html>old", file)
  expect_error(replace_file(file, stop("no page"), NULL), "no page")
  expect_identical(readLines(file), "<!DOCTYPE html>old")
  suppressMessages(ipp_report(fit, file))
  expect_match(page_text(file), "The log has 400 events")
  expect_length(list.files(dirname(file), "^[.]ipp-report", all.files = TRUE), 0)
})

test_that("a report of a file says what was read, and that nothing changes", {
  set.seed(1)
  path <- withr::local_tempfile(fileext = ".csv")
  log <- rbind(as.data.frame(three_groups())[1:3], list(1, 1, 0.5))
  utils::write.csv(log, path, row.names = FALSE)
  page <- page_text(write_report(path))
  expect_match(page, "Nothing stands above chance")
  expect_match(page, "1 self-loop")
  expect_match(page, "3 communities of 10, 10 and 10 nodes")
  expect_match(page, "Intensities were estimated by a mixture")
  expect_no_match(page, dirname(path), fixed = TRUE)
  expect_error(ipp_report(path, path), "not a web page")
})

test_that("a large network is sampled, and a small one says what it cannot answer", {
  set.seed(1)
  ring <- data.frame(from = 1:1500, to = c(2:1500, 1), time = runif(1500))
  fit <- plain_fit(ring, d = 2)
  file <- write_report(fit, group = rep(1:2, 750))
  expect_match(page_text(file), "1,000 of the 1,500 nodes")

  tiny <- page_text(write_report(data.frame(from = 1:4, to = c(2:4, 1), time = 1:8)))
  expect_match(tiny, "too small to look for changes")
  expect_error(ipp_report(fit, file.path(tempfile(), "a.html")), "folder does not exist")
  expect_error(write_report(fit, group = "class"), "must name a column")
  expect_error(write_report(predict(fit)), "a fit, events or the path")
})

test_that("a node that is not drawn can be found, and goes by its name", {
  set.seed(1)
  log <- data.frame(
    from = c(rep(1:1100, 2), 1101), to = c(rep(c(2:1100, 1), 2), 7), time = runif(2201)
  )
  nodes <- data.frame(node = 1:1101, name = paste("Station", 1:1101))
  shown <- drive_page(write_report(plain_fit(as_events(log, nodes = nodes), d = 2)), "
    enter('[type=search]', '1101');
    return [$('.ipp-status').textContent, $('#selection').textContent];")
  expect_identical(shown$values[1], "Following Station 1101")
  expect_match(shown$values[2], "is not drawn.* 1 event with 1 node: Station 7 \\(1\\)")
})

test_that("bare seconds are shown as days once a daily rhythm gives them away", {
  expect_identical(rhythm_unit(c(604000, 86390)), "seconds")
  expect_null(rhythm_unit(50))
})
