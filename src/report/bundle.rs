//! Bundles the files in `page/` and a dataset's data into one HTML file.

use serde_json::Value;

const HTML: &str = include_str!("page/index.html");

/// What `style.css` imports.
const STYLES: [&str; 5] = [
    include_str!("page/page.css"),
    include_str!("page/map.css"),
    include_str!("page/charts.css"),
    include_str!("page/plan.css"),
    include_str!("page/variants.css"),
];

/// In dependency order. The bundle puts all modules into one scope, so their top-level names must
/// be unique.
const MODULES: [&str; 20] = [
    include_str!("page/dom.js"),
    include_str!("page/polyline.js"),
    include_str!("page/geometry.js"),
    include_str!("page/dataset.js"),
    include_str!("page/format.js"),
    include_str!("page/address.js"),
    include_str!("page/axes.js"),
    include_str!("page/viewport.js"),
    include_str!("page/road-layer.js"),
    include_str!("page/path-layer.js"),
    include_str!("page/route-layer.js"),
    include_str!("page/map.js"),
    include_str!("page/front-plot.js"),
    include_str!("page/explorer.js"),
    include_str!("page/charts.js"),
    include_str!("page/tables.js"),
    include_str!("page/summary.js"),
    include_str!("page/timeline.js"),
    include_str!("page/plan.js"),
    include_str!("page/main.js"),
];

const STYLE_TAG: &str = r#"<link rel="stylesheet" href="style.css">"#;
const SCRIPT_TAG: &str = r#"<script type="module" src="main.js"></script>"#;

pub(super) fn page(data: &Value) -> String {
    let style = format!("<style>\n{}</style>", STYLES.join("\n"));
    let script: String = MODULES.into_iter().map(without_imports).collect();
    // Escape `<`, which JSON allows only in strings, so that the data cannot close its element.
    let data = data.to_string().replace('<', "\\u003c");
    let scripts = format!(
        "<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script type=\"module\">\n{script}</script>"
    );
    HTML.replacen(STYLE_TAG, &style, 1).replacen(SCRIPT_TAG, &scripts, 1)
}

fn without_imports(module: &str) -> String {
    let mut in_import = false;
    let lines = module.split_inclusive('\n').filter(|line| {
        let is_import = in_import || line.starts_with("import ");
        in_import = is_import && !line.trim_end().ends_with(';');
        !is_import
    });
    lines.collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_page_refers_to_no_other_file() {
        let page = page(&json!({}));
        for reference in ["style.css", "main.js", "from \"./", " src="] {
            assert!(!page.contains(reference), "{reference}");
        }
    }

    #[test]
    fn text_cannot_end_the_script_that_holds_it() {
        let data = json!({ "id": format!("</script><!--<b>x{STYLE_TAG}{SCRIPT_TAG}") });
        let page = page(&data);
        let (_, rest) = page.split_once("application/json\">").unwrap();
        let (json, _) = rest.split_once('<').unwrap();
        assert_eq!(serde_json::from_str::<Value>(json).unwrap(), data);
    }
}
