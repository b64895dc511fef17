# Adds Sluice to the Deployment or StatefulSet with the label `sluice: sidecar`, and makes it the one way in.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - service.yaml
  - network-policy.yaml

configMapGenerator:
  - name: sluice
    files: [sluice.yaml]
    options:
      # A new name would restart the pod. Under the same one, Sluice reloads and clients stay.
      disableNameSuffixHash: true

patches:
  - path: patch.yaml
    target:
      kind: Deployment|StatefulSet
      labelSelector: sluice=sidecar
