//! The HTML report, in a real browser.

use assert_cmd::Command;

use crate::{Folder, assert_has, printed};

/// Uses the page as a reader would, and leaves what it saw as the only content.
const READER: &str = r##"<script>
const seen = [];
const visible = () => seen.push(rows.filter(row => row.offsetHeight).map(row => row.cells[0].textContent).join());
const choose = (name, value) => {
  form.elements[name].value = value;
  form.elements[name].dispatchEvent(new Event("input", { bubbles: true }));
  visible();
};
choose("status", "failed");
choose("status", "");
choose("text", "GOOD");
document.querySelector("#causes a").click();
visible();
seen.push(document.querySelector("tbody details[open] pre").textContent.includes("PRINT (<img src=x>"));
seen.push(document.querySelector("#totals").innerText.split(/\s+/).join(" "));
seen.push(document.querySelector("#causes summary").innerText.slice(0, 8));
seen.push(`${document.images.length} images`, document.title);
document.documentElement.textContent = seen.join("|");
</script>"##;

#[test]
#[cfg(unix)]
fn the_page_filters_and_keeps_text_as_text() {
    if Command::new("chromium").arg("--version").output().is_err() {
        return eprintln!("left out: chromium is not installed");
    }
    let broken = "%CHAIN 1,1,1,1\nPRINT (<img src=x></pre><script>document.title=1</script>\n";
    let files =
        [("in/<img src=y>.bas", broken), ("in/bad.bas", broken), ("in/good.bas", "10 END\n")];
    let folder = Folder::with(&files);
    folder.basc("batch in -o out --report r.html", 1);
    folder.write("r.html", &folder.read("r.html").replace("</body>", READER));

    let mut browser = Command::new("chromium");
    // Its sandbox does not start for root, as in a container.
    browser.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
    ]);
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let page = printed(browser.arg("--dump-dom").arg(folder.path("r.html")), 0);
    let (failed, good) = ("in/&lt;img src=y&gt;.bas,in/bad.bas", "in/good.bas");
    let rows = format!("{failed}|{failed},{good}|{good}|{failed},{good}");
    let rest = "true|1 compiled 2 failed 0 skipped|2 failed|0 images|basc batch report";
    assert_has(&page, &[&format!("{rows}|{rest}")]);
}
