rootProject.name = "toll"
